"""One reader for the tables that labs have: readings, catalogue curves, demands and time logs."""

from daq.tables.account import (
    Account as Account,
    Constant as Constant,
    OpenQuestions as OpenQuestions,
)
from daq.tables.catalogue import CatalogueTable as CatalogueTable, read_catalogue as read_catalogue
from daq.tables.columns import Column as Column
from daq.tables.decoding import decode_text as decode_text
from daq.tables.demand import DemandTable as DemandTable, read_demand as read_demand
from daq.tables.grid import naming as naming
from daq.tables.logs import Log as Log, read_log as read_log
from daq.tables.mappings import load_mapping as load_mapping, save_mapping as save_mapping
from daq.tables.options import TableOptions as TableOptions
from daq.tables.preview import Preview as Preview, preview_table as preview_table
from daq.tables.readings import (
    BenchFacts as BenchFacts,
    Readings as Readings,
    read_readings as read_readings,
)
