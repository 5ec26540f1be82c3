"""One reader for the tables that labs have: readings, catalogue curves, demands and time logs."""

from daq.tables.catalogue import CatalogueTable, read_catalogue
from daq.tables.columns import Column
from daq.tables.decoding import decode_text
from daq.tables.demand import DemandTable, read_demand
from daq.tables.grid import naming
from daq.tables.logs import Log, read_log
from daq.tables.mappings import load_mapping, save_mapping
from daq.tables.options import TableOptions
from daq.tables.preview import Preview, preview_table
from daq.tables.readings import Readings, read_readings

__all__ = [
    "CatalogueTable",
    "Column",
    "DemandTable",
    "Log",
    "Preview",
    "Readings",
    "TableOptions",
    "decode_text",
    "load_mapping",
    "naming",
    "preview_table",
    "read_catalogue",
    "read_demand",
    "read_log",
    "read_readings",
    "save_mapping",
]
