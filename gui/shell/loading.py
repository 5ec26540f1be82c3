"""The slow imports, done once on a background thread while the user reads the Start page."""

import gc
import importlib
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from PySide6.QtWidgets import QWidget

from gui.common.tasks import Task, run_task

Result = TypeVar("Result")
# Two threads importing one package at once can each see the other's half-made modules.
_lock = threading.Lock()


def load(*modules: str) -> None:
    with _lock:
        for name in modules:
            importlib.import_module(name)


@cache
def load_screens() -> None:
    load("gui.live.recording_page", "gui.live.replay_page", "gui.setup", "gui.results")
    # The libraries live for ever, and searching them for garbage would freeze the screen.
    gc.freeze()


def when_loaded(
    owner: QWidget,
    work: Callable[[], Result],
    on_done: Callable[[Result], object],
    title: str,
    **options: Any,
) -> None:
    """`run_task`, with every screen importable at once by the time that it calls back."""

    def loaded_work(_task: Task) -> Result:
        load_screens()
        return work()

    run_task(owner, loaded_work, on_done, title=title, **options)
