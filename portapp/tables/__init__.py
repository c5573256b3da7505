"""Editable tables as text, and their import from spreadsheets."""
