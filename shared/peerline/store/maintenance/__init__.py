"""Backup, restore, verify, rebuild and upgrade. They give their findings, and print nothing."""

LOST_END = "end"  # in the record of damage: how many log entries the server's files have lost


class MaintenanceError(Exception):
    """The work could not be done, or not all of it. The message says what to do."""
