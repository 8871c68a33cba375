"""Invented filings, and the demonstration that streams them."""
