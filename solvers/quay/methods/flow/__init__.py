"""The exact container-level methods of Msakni et al. 2018, on a graph of positions over time."""
