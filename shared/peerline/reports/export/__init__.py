"""A cohort's benchmark and its issuers' ratios, as a file."""
