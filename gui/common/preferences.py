"""What the user has chosen, kept between runs of the program."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import platformdirs
from PySide6.QtCore import QObject, Signal

from daq.errors import InputError
from daq.files import whole_file
from daq.history.folders import LabFolder
from daq.i18n import LANGUAGES

if TYPE_CHECKING:
    from daq.units import DisplayUnits

THEMES = ("system", "light", "dark")
_MOST_RECENT = 12
_MOST_BENCHES = 100


def default_path() -> Path:
    return platformdirs.user_config_path("pumpbench", appauthor=False) / "window.json"


class Preferences(QObject):
    """`changed` carries the name of the property, such as "language" or "units".

    A damaged file gives the defaults. The main window applies the language and the theme.
    """

    changed = Signal(str)

    def __init__(self, path: Path | None = None) -> None:
        super().__init__()
        self._path = path or default_path()
        self._values: dict[str, Any] = {}
        with suppress(OSError, ValueError, RecursionError):
            stored = json.loads(self._path.read_text(encoding="utf-8"))
            self._values = stored if isinstance(stored, dict) else {}

    @property
    def language(self) -> str | None:
        """None follows the system."""
        code = self._get("language", str)
        return code if code in LANGUAGES else None

    @language.setter
    def language(self, code: str | None) -> None:
        self._set("language", code)

    @property
    def theme(self) -> str:
        choice = self._get("theme", str)
        return choice if choice in THEMES else THEMES[0]

    @theme.setter
    def theme(self, choice: str) -> None:
        self._set("theme", choice)

    @property
    def sound(self) -> bool:
        return self._values.get("sound") is not False

    @sound.setter
    def sound(self, on: bool) -> None:
        self._set("sound", on)

    @property
    def folder(self) -> Path:
        """Where the user last opened or saved a file."""
        return Path(self._get("folder", str) or platformdirs.user_documents_dir())

    @folder.setter
    def folder(self, path: Path) -> None:
        self._set("folder", str(path))

    @property
    def units(self) -> "DisplayUnits":
        from daq.units import DisplayUnits

        chosen = {}
        for name, symbol in self._get("units", dict).items():
            with suppress(InputError):
                chosen[name] = DisplayUnits({name: str(symbol)}).unit(name).symbol
        return DisplayUnits(chosen)

    def choose_units(self, symbols: Mapping[str, str]) -> None:
        """Unit symbols by quantity name."""
        self._set("units", self._get("units", dict) | dict(symbols))

    @property
    def recent(self) -> list[Path]:
        """Runs, the latest first."""
        return [Path(path) for path in self._get("recent", list) if isinstance(path, str)]

    def remember(self, run: Path) -> None:
        paths = dict.fromkeys([run.absolute(), *self.recent])
        self._set("recent", [str(path) for path in paths][:_MOST_RECENT])
        self.add_lab_folder(run.parent)

    def forget(self, run: Path) -> None:
        self._set("recent", [str(path) for path in self.recent if path != run.absolute()])

    @property
    def benches(self) -> list[Path]:
        """Bench files that were opened or saved, the latest first."""
        return [Path(path) for path in self._get("benches", list) if isinstance(path, str)]

    def remember_bench(self, bench: Path) -> None:
        paths = dict.fromkeys([bench.absolute(), *self.benches])
        self._set("benches", [str(path) for path in paths][:_MOST_BENCHES])

    @property
    def lab_folders(self) -> list[LabFolder]:
        """Where runs and benches are looked for: the folders of runs, and those that were added."""
        if "lab_folders" not in self._values:
            return list(dict.fromkeys(LabFolder(run.parent) for run in self.recent))
        stored = self._get("lab_folders", dict)
        return [LabFolder(Path(path), deep is True) for path, deep in stored.items()]

    def add_lab_folder(self, folder: Path, *, deep: bool = False) -> None:
        folders, folder = dict(self.lab_folders), folder.absolute()
        folders[folder] = deep or folders.get(folder, False)
        self._set("lab_folders", {str(path): each for path, each in folders.items()})

    def remove_lab_folder(self, folder: Path) -> None:
        kept = {str(path): deep for path, deep in self.lab_folders if path != folder}
        self._set("lab_folders", kept)

    def _get(self, name: str, kind: type) -> Any:
        value = self._values.get(name)
        return value if isinstance(value, kind) else kind()

    def _set(self, name: str, value: object) -> None:
        if self._values.get(name) == value:
            return
        self._values[name] = value
        # On a locked-down PC the choice still holds until the program closes.
        with suppress(InputError, OSError), whole_file(self._path, force=True) as scratch:
            scratch.write_text(json.dumps(self._values, indent=1), encoding="utf-8")
        self.changed.emit(name)
