"""What people take away, the same from the library, the command and the portal."""
