"""Reads reports of real moves, and says what they show."""
