"""The points excluded from a table. They are kept in a file beside it, as the table is the user's.

A point is known by its readings as well as its line, so that a row added to the table cannot move
an exclusion to another point.
"""

import json
import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from analysis.checks import switch
from daq.errors import InputError, Notice
from daq.files import discard_file, whole_file
from daq.i18n import _
from daq.results.points import Point, Results
from daq.results.wording import warnings_of

_SUFFIX = ".excluded.json"
_UNREADABLE = (
    OSError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    ArithmeticError,
    RecursionError,
)


@dataclass(frozen=True)
class _Choice:
    """`excluded` is false for a point that the table itself excludes, and that was taken back.

    `sheet`, and the letter of the flow's `column`, tell the tables of one file apart.
    """

    sheet: str
    column: str
    line: int | None
    readings: dict[str, float]
    excluded: bool
    reason: str
    always_fitted: bool

    def is_about(self, results: Results) -> bool:
        return self._could_be_on(results.sheet) and self.column == _flow_column(results)

    def point_in(self, results: Results) -> Point | None:
        alike = [point for point in results.points if self._matches(point)]
        in_place = (point for point in alike if point.line == self.line)
        moved = alike[0] if len(alike) == 1 else None
        return next(in_place, moved) if self._could_be_on(results.sheet) else None

    def _could_be_on(self, sheet: str) -> bool:
        return not (self.sheet and sheet) or self.sheet == sheet

    def _matches(self, point: Point) -> bool:
        shared = self.readings.keys() & point.readings.keys()
        return bool(shared) and all(
            math.isclose(self.readings[name], point.readings[name].value) for name in shared
        )


def exclusions_path(table: Path) -> Path:
    return table.with_name(table.name + _SUFFIX)


def with_exclusions(results: Results) -> Results:
    """A table's results, with the exclusions that were saved beside it."""
    assert results.source
    try:
        choices = _read(exclusions_path(results.source))
    except InputError as error:
        return replace(results, warnings=(*results.warnings, error.notice))
    found = [(choice, choice.point_in(results)) for choice in choices]
    lines = {point.line for point in results.points}
    words = _(
        "the readings on line {line} have changed since that point was excluded, so it is in use "
        "again"
    )
    lapsed = (
        choice.line
        for choice, point in found
        if point is None and choice.excluded and choice.is_about(results) and choice.line in lines
    )
    notices = [Notice(words.format(line=line), code="exclusion_lapsed") for line in lapsed]
    results = replace(results, warnings=(*results.warnings, *notices))
    return _applied(results, {point.number: choice for choice, point in found if point})


def exclude_rows(
    results: Results, numbers: Collection[int], reason: str = "", *, excluded: bool = True
) -> Results:
    """Exclude points of a table, or take them back. Saves that, and gives the new results."""
    return _choose(results, numbers, reason, excluded=excluded, always_fitted=False)


def always_fit_rows(results: Results, numbers: Collection[int], *, fitted: bool = True) -> Results:
    """Fit points that would be left out automatically, or undo that. It is saved likewise."""
    return _choose(results, numbers, "", excluded=False, always_fitted=fitted)


def _choose(
    results: Results, numbers: Collection[int], reason: str, *, excluded: bool, always_fitted: bool
) -> Results:
    assert results.source
    path = exclusions_path(results.source)
    chosen = {
        point.number: _Choice(
            sheet=results.sheet,
            column=_flow_column(results),
            line=point.line,
            readings={name: reading.value for name, reading in point.readings.items()},
            excluded=excluded,
            reason=reason,
            always_fitted=always_fitted,
        )
        for point in results.points
        if point.number in numbers
    }
    stored = [(choice, choice.point_in(results)) for choice in _read(path)]
    lines = {choice.line for choice in chosen.values()}
    # Choices about other sheets or rows of the same file stay.
    replaced = [
        choice
        for choice, point in stored
        if (point.number in chosen if point else choice.is_about(results) and choice.line in lines)
    ]
    choices = [choice for choice, _point in stored if choice not in replaced]
    ours = {point.number for choice, point in stored if point and choice.excluded}
    choices += [choice for number, choice in chosen.items() if excluded or number not in ours]
    if choices:
        document = {"format": 1, "points": [vars(choice) for choice in choices]}
        with whole_file(path, force=True) as scratch:
            scratch.write_text(json.dumps(document, indent=1, ensure_ascii=False), "utf-8")
    else:
        discard_file(path)
    return _applied(results, chosen)


def _flow_column(results: Results) -> str:
    entries = results.account.entries if results.account else ()
    return next((entry.letter for entry in entries if entry.role == "flow"), "")


def _read(path: Path) -> list[_Choice]:
    try:
        if not path.is_file():
            return []
        return [
            _Choice(
                sheet=str(each["sheet"]),
                column=str(each["column"]),
                line=None if each["line"] is None else int(each["line"]),
                readings={name: float(value) for name, value in each["readings"].items()},
                excluded=switch(each["excluded"], "excluded"),
                reason=str(each["reason"] or ""),
                always_fitted=switch(each.get("always_fitted", False), "always_fitted"),
            )
            for each in json.loads(path.read_text("utf-8-sig"))["points"]
        ]
    except _UNREADABLE as error:
        cause = _("{file} cannot be read, so no point is excluded by it")
        raise InputError(cause.format(file=path.name), code="exclusions_unreadable") from error


def _applied(results: Results, choices: dict[int, _Choice]) -> Results:
    if not choices:
        return results
    points = tuple(
        replace(
            point,
            excluded=choice.excluded,
            reason=choice.reason,
            always_fitted=choice.always_fitted,
        )
        if (choice := choices.get(point.number))
        else point
        for point in results.points
    )
    old, new = (warnings_of(each, simulated=results.simulated) for each in (results.points, points))
    others = (warning for warning in results.warnings if warning not in old)
    return replace(results, points=points, warnings=(*others, *new))
