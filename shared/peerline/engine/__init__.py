"""From filings to ratios, without I/O."""
