"""What a replan keeps of the old plan."""
