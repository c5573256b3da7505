"""Simulation and scheduling of the cranes of one yard block, after Speer and Fischer 2017."""
