"""A transport by AGVs."""
