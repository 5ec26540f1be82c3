"""Results as files that can be handed in. See docs/exports.md."""

from daq.export.formats import SUFFIXES as SUFFIXES, export_results as export_results
from daq.export.options import CsvForm as CsvForm, ExportOptions as ExportOptions
from daq.export.samples import ExportCancelled as ExportCancelled, export_samples as export_samples
from daq.export.studies import export_study as export_study
