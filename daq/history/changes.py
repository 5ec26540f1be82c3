"""How a run's bench differs from a saved one, and carrying a correction from one to the other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from daq.bench import parse_bench
from daq.config import KeyPath
from daq.forms import Draft
from daq.forms.document import Document
from daq.forms.drafts import file_reference
from daq.history.benches import SavedBench
from daq.i18n import _
from daq.labels.keys import choice_words, key_label
from daq.results import Results
from daq.results.loading import bench_versions
from daq.units import quantity_name

# These belong to one test. The rest describes the rig.
_OF_THE_PUMP = ("pump", "guarantee")
_OF_THE_TEST = (*_OF_THE_PUMP, "report", "format")
# Their keys mean nothing apart: half of one calibration and half of another is neither.
_WHOLE = ("calibration", "efficiency")
_LONGEST_VALUE = 60


@dataclass(frozen=True)
class Change:
    """One key's value in two benches. None is a key that is not there."""

    key: KeyPath
    old: Any
    new: Any

    def describe(self) -> str:
        """
        >>> Change(("taps", "suction_bore"), "100 mm", "80 mm").describe()
        'Suction bore, D1: 100 mm → 80 mm'
        """
        table, *names = map(str, self.key)
        if table in ("channels", "instruments") and len(names) > 1:
            owner = quantity_name(names[0]) if table == "channels" else names[0]
            title = f"{owner}, {key_label('.'.join([table, *names[1:]]))}"
        else:
            title = key_label(".".join([table, *names]))
        return f"{title}: {self._text(self.old)} → {self._text(self.new)}"

    def _text(self, value: Any) -> str:
        if value is None:
            return _("blank")
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if isinstance(value, dict | list):
            parts = value.values() if isinstance(value, dict) else value
            text = "; ".join(map(self._text, parts))
        else:
            text = " ".join(choice_words(str(self.key[-1]), value).split())
        return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"


@dataclass(frozen=True)
class Offer:
    """Corrections that a saved bench lacks. It has been given other values for those `edited`."""

    bench: SavedBench
    changes: tuple[Change, ...]
    edited: frozenset[KeyPath]

    def accept(self, changes: Iterable[Change]) -> None:
        """Write these into the file, if the bench is then valid. Its comments stay."""
        path = self.bench.path
        draft = Draft(self.bench.text, parse_bench, path)
        apply(draft, changes)
        parse_bench(draft.text, file=path, folder=path.parent)
        draft.write(path, draft.text)


def offers_for(results: Results, benches: Iterable[SavedBench]) -> list[Offer]:
    """What a run's corrections would change in each saved bench that it was made on."""
    if not (results.header and results.source):
        return []
    return offers(bench_versions(results.header, results.events), benches, results.source.parent)


def offers(versions: Sequence[str], benches: Iterable[SavedBench], folder: Path) -> list[Offer]:
    """For the saved benches that a run was made on. `versions` are the run's, the oldest first.

    The files that the run's bench names are in `folder`. The pump's keys are offered only to a
    bench that still has that pump.
    """
    *earlier, latest = map(flat_keys, versions)
    corrected = dict.fromkeys(change.key for keys in earlier for change in between(keys, latest))
    found = []
    for bench in benches:
        saved = flat_keys(bench.text)
        if not any(is_same_rig(saved, keys) for keys in earlier):
            continue
        same_pump = any(pump_of(saved) == pump_of(keys) for keys in (*earlier, latest))
        wanted = {
            key: _moved(key, latest.get(key), folder, bench.path.parent)
            for key in corrected
            if same_pump or key[0] not in _OF_THE_PUMP
        }
        changes = between({key: saved.get(key) for key in wanted}, wanted)
        edited = (c.key for c in changes if all(c.old != keys.get(c.key) for keys in earlier))
        if changes:
            found.append(Offer(bench, tuple(changes), frozenset(edited)))
    return found


def lacking_corrections(
    keys: Mapping[KeyPath, Any], versions: Sequence[Mapping[KeyPath, Any]]
) -> list[Change]:
    """Where a bench still has a value that a run was corrected from, and results depend on it.

    `versions` are the run's, the oldest first. The pump's keys count only for the same pump.
    """
    *earlier, latest = versions
    same_pump = any(pump_of(keys) == pump_of(each) for each in versions)
    return [
        change
        for change in between(keys, latest)
        if any(each.get(change.key) == change.old for each in earlier)
        and (change.key[0] not in _OF_THE_TEST or (same_pump and change.key[0] in _OF_THE_PUMP))
        and change.key[-1] != "port"
        and not names_file(change.key)
    ]


def flat_keys(text: str) -> dict[KeyPath, Any]:
    """
    >>> flat_keys('[taps]\\nsuction_bore = "80 mm"')
    {('taps', 'suction_bore'): '80 mm'}
    """
    return _flattened(Document(text).data, ())


def between(old: Mapping[KeyPath, Any], new: Mapping[KeyPath, Any]) -> list[Change]:
    keys = dict.fromkeys([*old, *new])
    return [Change(k, old.get(k), new.get(k)) for k in keys if old.get(k) != new.get(k)]


def rig_changes(old: Mapping[KeyPath, Any], new: Mapping[KeyPath, Any]) -> list[Change]:
    """Apart from the pump, the report's heading and where files are kept."""
    found = between(old, new)
    return [each for each in found if each.key[0] not in _OF_THE_TEST and not names_file(each.key)]


def is_same_rig(one: Mapping[KeyPath, Any], other: Mapping[KeyPath, Any]) -> bool:
    """By name. With none, by having one pump and the same channels, or differing only in ports."""
    name = ("name",)
    if one.get(name) or other.get(name):
        return one.get(name) == other.get(name)
    channels = [{key[1:2] for key in keys if key[0] == "channels"} for keys in (one, other)]
    if any(pump_of(one)) and pump_of(one) == pump_of(other) and channels[0] == channels[1]:
        return True
    return all(change.key[-1] == "port" for change in rig_changes(one, other))


def names_file(key: KeyPath) -> bool:
    return key == ("pump", "catalogue", "points") or (key[0], key[-1]) == ("instruments", "profile")


def apply(document: Document, changes: Iterable[Change]) -> None:
    """A table that loses its last key goes too: an empty [drive] would still be a drive."""
    for change in sorted(changes, key=lambda change: change.new is None):
        document.set(change.key, change.new)
        key = change.key[:-1]
        while change.new is None and key and document.get(key) == {}:
            document.remove(key)
            key = key[:-1]


def _flattened(table: Mapping[str, Any], under: KeyPath) -> dict[KeyPath, Any]:
    keys: dict[KeyPath, Any] = {}
    for name, value in table.items():
        if isinstance(value, dict) and value and name not in _WHOLE:
            keys |= _flattened(value, (*under, name))
        else:
            keys[*under, name] = value
    return keys


def pump_of(keys: Mapping[KeyPath, Any]) -> tuple[Any, Any]:
    return keys.get(("pump", "model")), keys.get(("pump", "serial_number"))


def _moved(key: KeyPath, value: Any, source: Path, target: Path) -> Any:
    if names_file(key) and isinstance(value, str) and "\n" not in value and source != target:
        return file_reference(source / value, target)
    return value
