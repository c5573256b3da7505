"""Takes in real moves."""
