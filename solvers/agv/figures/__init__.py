"""What can be read off a transport plan."""
