"""Plans with few visits to bays, for `auto`."""
