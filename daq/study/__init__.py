"""Studies of a test: curves, comparisons and control, ready to be shown."""
