"""The quay methods. `table.py` lists them."""
