"""A vessel's call."""
