"""Financial statements as issuers print them."""
