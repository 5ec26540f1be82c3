"""Programs that measure speed and survival. Run one with `python -m benchmarks.NAME`."""
