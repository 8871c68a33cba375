"""Measures Peerline against its baselines; see docs/performance.md."""
