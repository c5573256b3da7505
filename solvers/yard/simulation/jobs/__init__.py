"""Jobs, stacks, and the tasks that they need."""
