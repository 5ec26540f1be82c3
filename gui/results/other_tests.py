"""Other tests, brought in beside the one on show."""

from pathlib import Path
from typing import Self

from daq.i18n import _
from daq.results import Results, load_results
from gui.common import dialogs
from gui.common.filters import data_filter
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.results.fields import Chosen
from gui.results.opening import open_table


class OtherTests(Chosen):
    """Runs or tables; `several` False keeps only the last chosen."""

    def __init__(self, preferences: Preferences, nothing: str, *, several: bool = True) -> None:
        super().__init__(nothing, self._choose, _("Add…") if several else "")
        self._preferences, self._several = preferences, several
        self.tests: list[Results] = []
        #: Where to look first: beside the test on show.
        self.folder: Path | None = None

    def clear(self) -> None:
        self._set([])

    def copy(self, other: Self) -> None:
        self._set(other.tests)

    def _choose(self) -> None:
        folder = self.folder or self._preferences.folder
        path = dialogs.open_file(self, self.accessibleName(), data_filter(), folder)
        if path is None:
            return
        self.folder = self._preferences.folder = path.parent
        if path.suffix.lower() in (".h5", ".hdf5"):
            self._load(path)
        else:
            open_table(self, path, self._preferences, self.add, self._load)

    def _load(self, path: Path) -> None:
        run_task(self, lambda _task: load_results(path), self.add, title=_("Reading the file"))

    def add(self, results: Results) -> None:
        self._set([*self.tests, results] if self._several else [results])

    def _set(self, tests: list[Results]) -> None:
        self.tests = tests
        self.show_name(", ".join(test.name for test in tests))
        self.changed.emit()
