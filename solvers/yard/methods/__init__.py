"""The yard methods. `table.py` lists them."""
