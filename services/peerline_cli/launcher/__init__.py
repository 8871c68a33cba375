"""Starts the embedded server and the services."""
