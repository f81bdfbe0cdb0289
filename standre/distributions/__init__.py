"""The loss distributions of the standard."""
