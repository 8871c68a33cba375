"""Backup, restore, verify and rebuild."""


class MaintenanceError(Exception):
    """The work could not be done, or not all of it. The message says what to do."""
