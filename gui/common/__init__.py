"""What every screen shares: theme, preferences, labels, dialogs, background work and plots."""
