"""The loading methods. `table.py` lists them."""
