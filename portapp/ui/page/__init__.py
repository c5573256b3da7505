"""The page of one open document."""
