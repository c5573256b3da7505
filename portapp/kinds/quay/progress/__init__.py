"""Makes reported moves a plan's past."""
