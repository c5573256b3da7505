"""All that the application knows of each kind of problem. No Qt."""
