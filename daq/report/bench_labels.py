"""A bench's keys and drivers by the names that its forms give them: a report prints no key."""

import tomllib
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from daq.i18n import _
from daq.report.display import yes_or_no
from daq.report.rounding import plain_number
from daq.units import quantity_name
from daq.units.dates import format_date

Key = tuple[str | int, ...]
_LONGEST_VALUE = 200


def driver_title(driver: str) -> str:
    """The instrument's make and model. A third party's driver has only its own name."""
    from daq.forms.instruments import driver_choices

    return dict(driver_choices()).get(driver, driver)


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
    from daq.forms.wording import field_words, key_label

    names = [part for part in key if isinstance(part, str)]
    if names[:2] == ["motor", "efficiency"]:
        at_load = field_words("motor", "load")[0].format(load=names[-1])
        return f"{quantity_name('motor_efficiency')}: {at_load}"
    label = key_label(".".join(names))
    label = names[-1] if label == ".".join(names) else label
    owners = {
        "pump": _("Pump"),
        "motor": _("Motor"),
        "drive": _("Drive"),
        "guarantee": _("Guarantee"),
        "suction_line": _("Suction line"),
    }
    owner = owners.get(names[0], "")
    if names[0] in ("channels", "instruments"):
        owner = quantity_name(names[1])
    elif places := [part for part in key if isinstance(part, int)]:
        owner = f"{key_label('.'.join(names[:-1]))} {places[-1]}"
    return f"{owner}: {label}" if owner else label


def _value(key: Key, value: Any) -> str | None:
    from daq.forms.wording import choice_words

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
