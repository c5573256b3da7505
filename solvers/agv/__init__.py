"""Dispatching and routing of AGVs on two-way paths, after Wang and Zeng 2022."""
