"""What all four services share: settings, logs, metrics and the HTTP shell."""
