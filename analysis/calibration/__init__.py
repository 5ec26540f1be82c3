"""The power model calibrated on a test's own points: its laws, their fit and their blend."""
