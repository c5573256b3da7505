"""What every kind of problem shares: results, stop rules, errors and the running of a method."""
