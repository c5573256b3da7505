"""Jobs, stacks, and the moves that they need."""
