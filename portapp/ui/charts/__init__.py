"""Widgets that the views of all kinds share."""
