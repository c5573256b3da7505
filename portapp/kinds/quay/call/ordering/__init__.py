"""The order in which a crane makes the lifts of one bay."""
