"""Results as files that can be handed in."""

from daq.export.points_csv import export_results

__all__ = ["export_results"]
