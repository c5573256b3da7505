"""Many solves with one or two things varied, on this machine or on a cluster."""
