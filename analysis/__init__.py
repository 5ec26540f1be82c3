"""Pure functions for pump tests. SI throughout, except speed (rpm) and temperature (°C)."""
