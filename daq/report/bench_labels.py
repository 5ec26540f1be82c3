"""A bench's keys and drivers by the names that its forms give them: a report prints no key."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from daq.bench.sections import BenchSections
from daq.i18n import N_, _
from daq.labels.drivers import driver_title
from daq.labels.keys import choice_words, field_words, key_label
from daq.report.display import yes_or_no
from daq.report.elements import Section
from daq.report.rounding import plain_number
from daq.units import quantity_name
from daq.units.dates import format_date

Key = tuple[str | int, ...]
_LONGEST_VALUE = 200
# The tables whose keys' labels say too little by themselves, or that a message names.
_TABLES = {
    "pump": N_("Pump"),
    "motor": N_("Motor"),
    "drive": N_("Drive"),
    "guarantee": N_("Guarantee"),
    "system": N_("System"),
    "suction_line": N_("Suction line"),
}
_ANY_TABLE = "|".join(BenchSections.model_fields)
_DOTTED_KEY = re.compile(rf"(?<![\w.“])(?:{_ANY_TABLE})(?:\.[a-z0-9_]+)+\b")
_TABLE_HEADING = re.compile(rf"\[({'|'.join(_TABLES)})\]")


def channel_label(name: str) -> str:
    """A quantity's name. Merging a log adds the one channel that no user named."""
    return _("Supply frequency") if name == "supply_frequency" else quantity_name(name)


def without_keys(text: str) -> str:
    """A message with the label of each bench key that it names.

    >>> without_keys("state in the bench: motor.phases, channels.torque, [system].")
    'state in the bench: “Motor: Supply”, “Torque”, “System”.'
    """

    def label(match: re.Match[str]) -> str:
        key = tuple(match[0].split("."))
        words = _label(key)
        # What has no label is no key: a file named pump.csv, say.
        return match[0] if words.split(": ")[-1] == key[-1] else f"“{words}”"

    text = _TABLE_HEADING.sub(lambda match: f"“{_(_TABLES[match[1]])}”", text)
    return _DOTTED_KEY.sub(label, text)


def notes_without_keys(section: Section) -> Section:
    return replace(section, notes=tuple(map(without_keys, section.notes)))


def written_keys(text: str) -> dict[Key, Any]:
    """Every value of a bench's text, as it is written, by its path."""
    return dict(_flat(tomllib.loads(text.lstrip("\ufeff")), ()))


def bench_changes(before: str, after: str) -> Iterator[tuple[str, str | None, str | None]]:
    """The label, the old value and the new one of each key that differs between two benches."""
    old, new = written_keys(before), written_keys(after)
    for key in old | new:
        if old.get(key) != new.get(key) and key[0] not in ("simulation", "simulated", "format"):
            yield _label(key), _value(key, old.get(key)), _value(key, new.get(key))


def _flat(value: Any, under: Key) -> Iterator[tuple[Key, Any]]:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value, 1))
    if isinstance(value, Mapping):
        for name, each in value.items():
            yield from _flat(each, (*under, name))
    else:
        yield under, value


def _label(key: Key) -> str:
    names = [part for part in key if isinstance(part, str)]
    if names[:-1] == ["motor", "efficiency"]:
        at_load = field_words("motor", "load")[0].format(load=names[-1])
        return f"{quantity_name('motor_efficiency')}: {at_load}"
    if names[0] == "channels" and len(names) == 2:
        return quantity_name(names[1])
    label = key_label(".".join(names))
    label = names[-1] if label == ".".join(names) else label
    owner = _(_TABLES[names[0]]) if names[0] in _TABLES else ""
    if names[0] in ("channels", "instruments"):
        owner = quantity_name(names[1])
    elif places := [part for part in key if isinstance(part, int)]:
        owner = f"{key_label('.'.join(names[:-1]))} {places[-1]}"
    return f"{owner}: {label}" if owner else label


def _value(key: Key, value: Any) -> str | None:
    if value is None or isinstance(value, bool):
        return yes_or_no(value)
    if isinstance(value, date):
        return format_date(value)
    if isinstance(value, float):
        return plain_number(value, 12)
    if isinstance(value, list):
        text = "; ".join(str(_value(key, each)) for each in value)
    elif key[-1] == "driver":
        text = driver_title(value)
    else:
        text = choice_words(str(key[-1]), value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
