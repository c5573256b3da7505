"""Times, verdicts and results in a planner's words."""
