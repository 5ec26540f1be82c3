"""Write docs/api.md from the docstrings of the public names: `python tools/api_reference.py`."""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from enum import Enum
from pathlib import Path
from typing import Any

import analysis
import daq
import drivers
from daq.study import Study
from daq.study.reportable import Reportable

PAGE = Path(__file__).resolve().parent.parent / "docs" / "api.md"
PACKAGES = (daq, analysis, drivers)
_OPENING = """\
# API reference

Every public name of `daq`, `analysis` and `drivers`. [The Python page](python.md) shows them at
work. `python tools/api_reference.py` writes this page from the docstrings, so change those.

Internal units are SI, except speed (rpm), temperature (°C) and specific energy (kWh/m³).
Efficiencies are fractions. The examples take their package's names as imported. In them, `run.h5`
is a simulated test at 100, 60 and 0 m³/h, made from `bench.toml` and `plan.toml`."""
_TABLES = {"Args:": "Argument", "Attributes:": "Attribute", "Raises:": "Raises"}


def public_names() -> dict[str, Any]:
    """Each public function and class, by its full name."""
    return {
        f"{package.__name__}.{name}": getattr(package, name)
        for package in PACKAGES
        for name in package.__all__
    }


def entries(block: str) -> dict[str, str]:
    """The "name: meaning" lines under a heading such as "Args:". A meaning may run on, indented."""
    lines = textwrap.dedent(block.partition("\n")[2])
    pairs = (entry.partition(": ") for entry in re.split(r"\n(?=\S)", lines))
    return {name: " ".join(meaning.split()) for name, _colon, meaning in pairs}


def members(kind: type) -> dict[str, Any]:
    """The public methods and properties that a class has from this project."""
    homes = tuple(package.__name__ for package in PACKAGES)
    ours = (base for base in kind.__mro__ if base.__module__.partition(".")[0] in homes)
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    found = {name: getattr(kind, name) for name in sorted(names) if hasattr(kind, name)}
    return {
        name: each
        for name, each in found.items()
        if inspect.isroutine(each) or isinstance(each, property)
    }


def _call(name: str, function: Any) -> str:
    """A signature without its annotations. A default that is an object is shown as "..."."""
    words: list[str] = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        default = each.default.value if isinstance(each.default, Enum) else each.default
        shown = repr(default) if isinstance(default, str | int | float | tuple | None) else "..."
        if each.name != "self":
            words.append(each.name if default is each.empty else f"{each.name}={shown}")
    return f"{name}({', '.join(words)})"


def _table(heading: str, rows: dict[str, str]) -> str:
    lines = (f"| `{name}` | " + text.replace("|", r"\|") + " |" for name, text in rows.items())
    return "\n".join([f"| {heading} | Meaning |", "|---|---|", *lines])


def _markdown(docstring: str) -> Iterator[str]:
    for block in docstring.split("\n\n"):
        first, _newline, rest = block.partition("\n")
        if first in _TABLES:
            yield _table(_TABLES[first], entries(block))
        elif first == "Returns:":
            yield f"Returns: {textwrap.dedent(rest)}"
        elif first.startswith(">>>"):
            yield f"```text\n{block}\n```"
        else:
            yield block


def _members_table(kind: type, names: Iterable[str]) -> str:
    rows, found = {}, members(kind)
    for name in names:
        words = (inspect.getdoc(found[name]) or "").partition(">>>")[0]
        call = _call(name, found[name]) if callable(found[name]) else name
        rows[call] = " ".join(words.split())
    return _table("Member", rows)


def _section(name: str, value: Any) -> Iterator[str]:
    yield f"### {name}"
    is_class = inspect.isclass(value)
    if not is_class or (dataclasses.is_dataclass(value) and not inspect.isabstract(value)):
        call = textwrap.fill(_call(name, value), 100, subsequent_indent="    ")
        yield f"```text\n{call}\n```"
    yield from _markdown(inspect.getdoc(value) or "")
    if is_class and issubclass(value, Enum):
        yield f"Values: {', '.join(f'`{member.value}`' for member in value)}."
    if is_class and (own := members(value)):
        yield _members_table(value, own)


def _studies() -> Iterator[str]:
    yield "### A study"
    yield from _markdown(inspect.getdoc(Reportable) or "")
    yield _members_table(Reportable, members(Reportable))
    yield "The study of one test also has its `results`, with the calibrated model, and these:"
    yield _members_table(Study, ("curve_names", "curve", "best_point"))


def reference() -> str:
    """The text of the page."""
    blocks = [_OPENING]
    for package in PACKAGES:
        home = package.__name__
        links = (f"[`{name}`](#{home}{name.lower()})" for name in package.__all__)
        blocks += [f"## {home}", " ·\n".join(links)]
        for name in package.__all__:
            blocks += _section(f"{home}.{name}", getattr(package, name))
        if package is daq:
            blocks += _studies()
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
