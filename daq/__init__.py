"""The application: benches, runs, results, studies and exports.

What is listed here stays in every later release; the subpackages are internal.
"""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from daq.bench import load_bench
    from daq.errors import InputError
    from daq.export import export_results
    from daq.i18n import set_language
    from daq.results import Point, Results, load_results
    from daq.results.revisions import correct_reading, exclude_point, include_point, undo_correction
    from daq.runs import Run, open_run
    from daq.study import StudyOptions, study_results
    from daq.tables import TableOptions

__all__ = [
    "InputError",
    "Point",
    "Results",
    "Run",
    "StudyOptions",
    "TableOptions",
    "correct_reading",
    "exclude_point",
    "export_results",
    "include_point",
    "load_bench",
    "load_results",
    "open_run",
    "set_language",
    "study_results",
    "undo_correction",
]

# Silent unless the program that imports this sets logging up.
logging.getLogger(__name__).addHandler(logging.NullHandler())

_HOMES = (
    "errors",
    "i18n",
    "runs",
    "tables",
    "bench",
    "results",
    "results.revisions",
    "study",
    "export",
)


def __getattr__(name: str) -> Any:
    """Loaded on first use, the lightest first, so that commands and the window start quickly."""
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"daq.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module 'daq' has no attribute {name!r}")
