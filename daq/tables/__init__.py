"""One reader for the tables that labs have: readings, catalogue curves, demands and time logs.

Every file takes the same pass, which `reader` runs. Start reading there.

1. Cells. `grid` turns bytes into sheets of cells, through `workbooks`, or `decoding`, `delimited`,
   `aligned` and `lines`.
2. The table. `blocks` finds the headers and the rows of values, `selection` picks one `table`,
   `notes` drops its means and remarks, and `sides` joins tables that stand side by side.
3. Headers. `headings` gives each a role and a unit, by the words in `vocabulary` and `lengths`.
4. Columns. The `Matcher` of `columns` hands them out by role, as the options in `choices` allow.
   `column_units` settles the unit; `values` and `timestamps` read the cells. `constants` supplies
   what is written only once, from the `statements` around the table. `stopwatch` works out a
   flow, and `dynamometer` a torque.
5. Evidence. The numbers confirm or correct the words: `channels` for dead channels and vacuum,
   `power`, `questions` for a missing head, `taps` for bores and heights, `sweeps` for curves.
6. The account. A doubt never stops the pass: it is kept as a question. `account` lists every
   column, constant and question, and `reader` tries the answers out, so that one command does.

A kind of table is a function that asks the `Matcher` for its roles, in steps 4 and 5: `readings`,
`logs`, `catalogue` and `demand`.
"""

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
