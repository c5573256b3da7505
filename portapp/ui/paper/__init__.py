"""Pages to print: their size, text and tables."""
