"""Results as files that can be handed in. See docs/exports.md."""

from daq.export.formats import SUFFIXES, export_results
from daq.export.options import CsvForm, ExportOptions
from daq.export.samples import ExportCancelled, export_samples

__all__ = [
    "SUFFIXES",
    "CsvForm",
    "ExportCancelled",
    "ExportOptions",
    "export_results",
    "export_samples",
]
