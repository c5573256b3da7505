"""Stacking cranes (ASCs), AGVs and quay cranes loading one vessel (Meersmans and Wagelmans 2001)."""
