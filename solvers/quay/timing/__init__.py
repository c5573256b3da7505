"""From an order of work to its times and the cranes' paths."""
