"""Reads the rows of a vessel table, once its columns have their meanings."""
