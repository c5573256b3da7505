"""Finish time against energy: the Pareto front (Li and Li 2022)."""
