"""The ingestion service: from files and requests to the filing log."""
