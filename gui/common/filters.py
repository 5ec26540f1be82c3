"""The kinds of file that the choosers offer, as Qt writes them."""

from daq.i18n import _

RUNS = "*.h5 *.hdf5"
TABLES = "*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods"


def run_filter() -> str:
    return _("Runs") + f" ({RUNS})"


def table_filter() -> str:
    return _("Tables") + f" ({TABLES});;" + _("All files") + " (*)"


def data_filter() -> str:
    return _("Runs and tables") + f" ({RUNS} {TABLES});;" + _("All files") + " (*)"
