"""From ratios to cohorts, their statistics and an issuer's standing."""
