"""Brings a call up to date with a revised file."""
