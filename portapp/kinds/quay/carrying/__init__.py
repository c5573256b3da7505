"""Carries a plan over to changed data."""
