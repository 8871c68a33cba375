"""The `peerline` command."""
