"""A yard block."""
