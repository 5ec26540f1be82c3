"""The Test and Replay screens, which show a `View` through the same dashboard."""
