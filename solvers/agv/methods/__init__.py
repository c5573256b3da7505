"""The transport methods. `table.py` lists them."""
