"""What a new log entry changes, and the events that say so. No I/O."""
