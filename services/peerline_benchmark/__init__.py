"""The benchmark service: from issuers' ratios to their cohorts' statistics."""
