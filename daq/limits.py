"""The largest values of a study's options, alike in the terminal, the window and Python."""

HIGHEST_DEGREE = 6
MOST_PUMPS = 20
#: In a leap year.
HOURS_IN_A_YEAR = 8784
