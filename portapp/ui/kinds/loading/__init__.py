"""The views of a loading."""
