"""A plan's forecast in a planner's words."""
