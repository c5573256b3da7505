"""A call by the clock: its roster, its sailing time, and cranes that come and go."""
