"""The slow imports, done once on a background thread while the user reads the Start page."""

import gc
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from PySide6.QtWidgets import QWidget

from gui.common.loading import load
from gui.common.tasks import Task, run_task

Result = TypeVar("Result")


@cache
def load_screens() -> None:
    load("gui.live.recording_page", "gui.live.replay_page", "gui.setup", "gui.results")
    load("gui.live.free_page", "gui.history.choosing", "gui.history.offers")
    load("gui.history.trend")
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
