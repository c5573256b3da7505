"""The compiled simulation of a block."""
