"""Real servers and services on loopback, started and stopped by the tests."""
