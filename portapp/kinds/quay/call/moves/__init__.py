"""Which containers are lifted at this call."""
