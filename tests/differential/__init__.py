"""Seeded calls that draw every feature together, judged by brute force and by relations between their results.

Each kind has a module with `examine(seed, tally)`. It raises `AssertionError` at a fault, and counts in `tally` what
it has compared, so that a test which compares nothing is seen.
"""
