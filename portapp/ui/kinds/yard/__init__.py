"""The views of a yard block."""
