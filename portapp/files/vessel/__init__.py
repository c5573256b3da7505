"""Stowage plans and orders in EDIFACT."""
