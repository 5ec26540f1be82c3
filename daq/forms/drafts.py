"""A bench and a plan while they are edited: their files, and what is wrong with them."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from daq.bench import Bench, parse_bench
from daq.config import ConfigError, KeyPath, parse_toml, read_text
from daq.errors import InputError
from daq.examples import example_text
from daq.files import whole_file
from daq.forms.document import Document
from daq.forms.wording import for_form
from daq.i18n import _
from daq.plan import Plan, parse_plan
from daq.results.loading import raw_units_of
from daq.runs import RunHeader

Parsed = TypeVar("Parsed", Bench, Plan)

_EMPTY_BENCH = "format = 1\n"
_FIRST_PLAN = "format = 1\n\n[[sweeps]]\npositions = 8\n"


class Draft(Document, Generic[Parsed]):
    """After `check`, either `parsed` holds the result or `problems` says why not, by key."""

    def __init__(self, text: str, parse: Callable[..., Parsed], path: Path | None = None) -> None:
        parse_toml(text, path or "")
        super().__init__(text)
        self.path = path
        self.parsed: Parsed | None = None
        self.problems: Mapping[KeyPath, str] = {}
        self._parse: Callable[..., Parsed] = parse
        self._stored = text

    @property
    def changed(self) -> bool:
        return self.text != self._stored

    @property
    def folder(self) -> Path:
        """Where the files that it names are looked for."""
        return self.path.parent if self.path else Path.cwd()

    @property
    def names_files(self) -> bool:
        """Whether checking it reads the disk, which may be a slow network's."""
        return bool(self._named_files())

    def check(self) -> None:
        self.parsed, self.problems = self.verdict(self.text)

    def verdict(self, text: str) -> tuple[Parsed | None, Mapping[KeyPath, str]]:
        """`parsed` and `problems` for `text`. Changes nothing, so a worker can call it."""
        try:
            return self._parse(text, folder=self.folder), {}
        except ConfigError as error:
            return None, _worded(error.problems)
        except InputError as error:
            return None, _worded({(): error.notice})

    def text_for(self, path: Path) -> str:
        """The text as it must be at `path` for the files that it names still to be found."""
        moved = Document(self.text)
        if path.parent != self.folder or self.path is None:
            for key, name in self._named_files().items():
                moved.set(key, file_reference(self.folder / name, path.parent))
        return moved.text

    def write(self, path: Path, text: str) -> None:
        """Leaves the draft as it is, so a worker can call it; follow it with `stored`."""
        if path == self.path and path.exists():
            if (found := read_text(path)) == text:
                return
            if found != self._stored:
                cause = _("another program has changed this file; use “Save as”, or open it again")
                raise InputError(cause, file=path, code="file_changed")
        with whole_file(path, force=True) as scratch:
            scratch.write_text(text, encoding="utf-8", newline="\n")

    def stored(self, path: Path, text: str) -> None:
        self._take(self.text_for(path))
        self.path, self._stored = path, text

    def _named_files(self) -> dict[KeyPath, str]:
        keys: list[KeyPath] = [("pump", "catalogue", "points"), ("report", "logo")]
        keys += [("instruments", name, "profile") for name in self.names(("instruments",))]
        found = {key: self.get(key) for key in keys}
        names = {key: name for key, name in found.items() if name and isinstance(name, str)}
        return {key: name for key, name in names.items() if "\n" not in name}


def _worded(causes: Mapping[KeyPath, str]) -> dict[KeyPath, str]:
    return {
        key: for_form(cause, [*map(str, reversed(key)), "pump"])
        for key, cause in causes.items()
        if not _follows_from_another(key, causes)
    }


def _follows_from_another(key: KeyPath, causes: Mapping[KeyPath, str]) -> bool:
    """A list whose only item is wrong is also reported as too short."""
    return any(other != key and other[: len(key)] == key for other in causes)


def file_reference(file: Path, folder: Path | None) -> str:
    if folder is not None:
        with suppress(ValueError):  # on another Windows drive
            return Path(os.path.relpath(file, folder)).as_posix()
    return file.absolute().as_posix()


def _parse_plan(text: str, folder: Path) -> Plan:
    return parse_plan(text)


def plan_draft(text: str) -> Draft[Plan]:
    return Draft(text, _parse_plan)


def new_drafts(example: str | None) -> tuple[Draft[Bench], Draft[Plan]]:
    if example is None:
        return Draft(_EMPTY_BENCH, parse_bench), Draft(_FIRST_PLAN, _parse_plan)
    bench, plan = example_text(example, "bench.toml"), example_text(example, "plan.toml")
    return Draft(bench, parse_bench), Draft(plan, _parse_plan)


def open_drafts(path: Path) -> tuple[Draft[Bench], Draft[Plan]]:
    """A bench with the plan beside it, or with a new plan."""
    path = path.absolute()
    bench = Draft(read_text(path), parse_bench, path)
    if "sweeps" in bench.data:
        raise InputError(_("this is a plan; open its bench"), file=path, code="not_a_bench")
    for beside in (plan_beside(path), path.with_name("plan.toml")):
        if beside.is_file():
            return bench, open_plan(beside)
    return bench, new_drafts(None)[1]


def open_plan(path: Path) -> Draft[Plan]:
    plan = Draft(read_text(path), _parse_plan, path.absolute())
    if "sweeps" not in plan.data and plan.data.keys() & {"channels", "pump", "taps"}:
        raise InputError(_("this is a bench, not a plan"), file=path, code="not_a_plan")
    return plan


def plan_beside(bench: Path) -> Path:
    return bench.with_name("plan.toml" if bench.stem == "bench" else f"{bench.stem}-plan.toml")


def recorded_draft(text: str, header: RunHeader) -> Draft[Bench]:
    """The bench of a run. It loads no driver, and names only the files stored in the run."""
    raw_units = raw_units_of(header)
    parse = partial(parse_bench, attachments=header.attachments, raw_units=raw_units)
    return Draft(text or _EMPTY_BENCH, lambda text, folder: parse(text))
