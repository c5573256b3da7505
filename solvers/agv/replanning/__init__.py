"""What a replan keeps of the old plan, and what one stage hands on to the next."""
