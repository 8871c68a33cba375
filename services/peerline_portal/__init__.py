"""The portal service: ratios, benchmarks and events for people and for other portals."""
