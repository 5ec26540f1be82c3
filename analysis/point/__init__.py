"""The results of one operating point: head, powers, efficiencies and their checks."""
