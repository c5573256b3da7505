"""From a vessel's files to the instance of its call."""
