"""What a method works with while it solves: clock, findings, threads, compiled code and CP-SAT."""
