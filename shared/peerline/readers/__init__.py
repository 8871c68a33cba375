"""Readers turn a file of any format into drafts of filings."""

from peerline.readers.dispatch import is_light, read

__all__ = ["is_light", "read"]
