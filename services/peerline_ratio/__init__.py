"""The ratio service: from changes in issuers' logs to their ratios."""
