"""The functions that `daq` exports. Each checks and coerces its arguments, then does the work."""
