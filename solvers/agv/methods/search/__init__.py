"""The compiled dispatcher, router and searches, with their drivers."""
