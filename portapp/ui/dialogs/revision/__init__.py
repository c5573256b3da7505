"""Shows a revised file against the open call."""
