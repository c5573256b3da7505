"""The views of a vessel's call."""
