"""A cohort's issuers, chosen and sorted by ratios and by an analyst's own formulas."""
