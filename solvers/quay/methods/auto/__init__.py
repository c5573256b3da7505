"""The tuned path: a compiled exact search, CP-SAT models and annealing, raced on all cores."""
