"""A loading by stacking cranes, AGVs and quay cranes."""
