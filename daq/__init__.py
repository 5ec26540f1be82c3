"""The application: benches, runs, results, studies and exports.

What is listed here stays in every later release; the subpackages are internal.
"""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from daq.version import VERSION

if TYPE_CHECKING:
    from daq.api.exports import export_results
    from daq.api.logs import import_log, merge_log
    from daq.api.revisions import (
        correct_reading,
        exclude_point,
        include_point,
        make_point,
        move_point,
        revise_bench,
        undo_correction,
    )
    from daq.api.running import run_test
    from daq.api.sources import load_results
    from daq.api.studies import combine, compare, schedule, study_results, system
    from daq.bench import load_bench
    from daq.errors import InputError
    from daq.export import ExportOptions
    from daq.i18n import set_language
    from daq.plan import load_plan
    from daq.results import Point, Results
    from daq.runs import Run, open_run
    from daq.study import StudyOptions
    from daq.tables import TableOptions

__version__ = VERSION
__all__ = [
    "ExportOptions",
    "InputError",
    "Point",
    "Results",
    "Run",
    "StudyOptions",
    "TableOptions",
    "combine",
    "compare",
    "correct_reading",
    "exclude_point",
    "export_results",
    "import_log",
    "include_point",
    "load_bench",
    "load_plan",
    "load_results",
    "make_point",
    "merge_log",
    "move_point",
    "open_run",
    "revise_bench",
    "run_test",
    "schedule",
    "set_language",
    "study_results",
    "system",
    "undo_correction",
]

# Silent unless the program that imports this sets logging up.
logging.getLogger(__name__).addHandler(logging.NullHandler())

# No module of `daq` may have one of these names: importing it would replace the function.
_HOMES = {
    "api.exports": ("export_results",),
    "api.logs": ("import_log", "merge_log"),
    "api.revisions": (
        "correct_reading",
        "exclude_point",
        "include_point",
        "make_point",
        "move_point",
        "revise_bench",
        "undo_correction",
    ),
    "api.running": ("run_test",),
    "api.sources": ("load_results",),
    "api.studies": ("combine", "compare", "schedule", "study_results", "system"),
    "bench": ("load_bench",),
    "errors": ("InputError",),
    "export": ("ExportOptions",),
    "i18n": ("set_language",),
    "plan": ("load_plan",),
    "results": ("Point", "Results"),
    "runs": ("Run", "open_run"),
    "study": ("StudyOptions",),
    "tables": ("TableOptions",),
}


def __getattr__(name: str) -> Any:
    """Each name is loaded on first use, so that commands and the window start quickly."""
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"daq.{home}"), name)
    raise AttributeError(f"module 'daq' has no attribute {name!r}")


def __dir__() -> list[str]:
    """What a notebook offers to complete: the public names, and none of the internal modules."""
    return sorted([*__all__, "__all__", "__doc__", "__name__", "__version__"])
