"""Turns stowage plans and load lists into a quay instance."""
