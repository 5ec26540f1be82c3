"""The instruments' outputs as a user meets them: named in words, and sorted by quantity."""

import re
from dataclasses import dataclass
from pathlib import Path

from daq.bench.channel import MERGED, TYPED
from daq.forms.document import Document
from daq.forms.instruments import instrument_kind, instrument_title, outputs_of
from daq.forms.output_words import INPUTS, OUTPUTS
from daq.i18n import _
from daq.units import ROLES, Kind, quantity_name, unit_spelled

# The volts, amperes and hertz of these are a sensor's signal, not the motor's supply.
_SIGNAL_READERS = {"analogue_inputs", "counters", "indicator", "logger"}
_SIGNALS = {Kind.CURRENT, Kind.VOLTAGE, Kind.FREQUENCY}


@dataclass(frozen=True)
class Source:
    """One output of an instrument. `unit` is None unless the driver fixes it."""

    instrument: str
    output: str
    unit: str | None
    #: The instrument's sort, such as "drive", and what it is called.
    sort: str
    title: str

    @property
    def name(self) -> str:
        """As a channel's `source` has it."""
        return f"{self.instrument}.{self.output}"

    @property
    def stem(self) -> str:
        return _stem(self.output)

    @property
    def kind(self) -> Kind | None:
        unit = unit_spelled(self.unit) if self.unit else None
        return unit.kind if unit else None

    @property
    def is_signal(self) -> bool:
        """Whether it takes a calibration to become a quantity."""
        is_named = self.stem in OUTPUTS or self.stem in ROLES
        return self.kind in _SIGNALS and (self.sort in _SIGNAL_READERS or not is_named)

    @property
    def roles(self) -> tuple[str, ...]:
        """The quantities that its name says it reads."""
        if self.is_signal:
            return ()
        if self.stem in OUTPUTS:
            return tuple(filter(self._has_unit_of, OUTPUTS[self.stem].roles))
        return (self.stem,) if self.stem in ROLES and self._has_unit_of(self.stem) else ()

    def can_feed(self, channel: str) -> bool:
        """By its name, or by its unit if the name tells nothing."""
        if channel not in ROLES or self.is_signal:
            return True
        if self.stem in OUTPUTS or self.stem in ROLES:
            return channel in self.roles
        return self._has_unit_of(channel)

    @property
    def words(self) -> str:
        """The instrument, the output and its unit."""
        unit = "" if self.unit in (None, "1") else f" ({self.unit})"
        return f"{self.title}: {output_words(self.output, signal=self.is_signal)}{unit}"

    def _has_unit_of(self, role: str) -> bool:
        return self.unit is None or unit_spelled(self.unit, ROLES[role]) is not None


def _stem(output: str) -> str:
    return re.sub(r"_?[0-9]+$", "", output)


def output_words(output: str, *, signal: bool = False) -> str:
    """An output's name in the user's language. One that a user made up stays as it is.

    >>> output_words("upstream_strength"), output_words("current3", signal=True)
    ('Upstream signal strength', 'Input 3')
    """
    stem = _stem(output)
    if stem in INPUTS:
        words = _(INPUTS[stem])
    elif stem in OUTPUTS:
        words = _(OUTPUTS[stem].words)
    elif stem in ROLES:
        words = _(INPUTS["input"]) if signal else quantity_name(stem)
    else:
        return output
    return f"{words} {output.removeprefix(stem).lstrip('_')}".strip()


def sources_of(document: Document, instrument: str, folder: Path | None) -> list[Source]:
    sort, title = instrument_kind(document, instrument), instrument_title(document, instrument)
    outputs = outputs_of(document, instrument, folder)
    return [Source(instrument, output, unit, sort, title) for output, unit in outputs.items()]


def all_sources(document: Document, folder: Path | None) -> dict[str, Source]:
    return {
        source.name: source
        for instrument in document.names(("instruments",))
        for source in sources_of(document, instrument, folder)
    }


def source_of(document: Document, channel: str) -> str:
    return str(document.get(("channels", channel, "source"), TYPED))


def source_words(document: Document, source: str) -> str:
    """Where a channel comes from, in short."""
    if source in (TYPED, MERGED):
        return _("Typed from a display") if source == TYPED else _("A log merged afterwards")
    return instrument_title(document, source.partition(".")[0])


def live_choices(
    document: Document, channel: str, sources: dict[str, Source]
) -> list[tuple[str, str]]:
    """(source, words) for the outputs that can give this channel, and for the one that does.

    A formula can turn any reading into the quantity, as an orifice's pressure into flow.
    """
    calibration = document.get(("channels", channel, "calibration", "type"))
    any_reading = calibration in ("linear", "polynomial", "power", "table")
    return [
        (name, source.words)
        for name, source in sources.items()
        if any_reading or source.can_feed(channel) or name == source_of(document, channel)
    ]
