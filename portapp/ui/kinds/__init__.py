"""Each kind's views."""
