"""Decides what each column of a vessel table holds, by its title, its values and the other columns."""
