"""Quay cranes on one vessel."""
