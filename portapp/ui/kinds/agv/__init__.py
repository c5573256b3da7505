"""The views of a transport by AGVs."""
