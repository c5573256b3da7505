"""How the cranes move, wait and pass."""
