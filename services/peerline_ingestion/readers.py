"""The readers' first address, which programs may still use. New ones call `peerline.read`."""

from peerline.readers import read

__all__ = ["read"]
