"""Reading a bench, from its file or from the copy inside a run."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from analysis.inputs import Setup, SuctionReference
from daq import arguments
from daq.bench.channel import MERGED, TYPED, Channel
from daq.bench.channel_keys import ChannelSection, build_channel
from daq.bench.impossible import impossible_figures
from daq.bench.instruments import BenchInstrument, build_instrument
from daq.bench.sections import BenchSections
from daq.bench.setup import build_setup
from daq.config import (
    ConfigError,
    KeyPath,
    parse_toml,
    read_limited,
    read_text,
    refuse_empty,
    validate,
)
from daq.config.fields import unknown
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.units import RESULTS, ROLES, Unit

_NAME = re.compile(r"[^\W\d]\w{0,63}")
_LARGEST_ATTACHMENT = 10_000_000
# In release 0.1.0 these names meant nothing, so a run may have such a channel in any unit.
_LATER_ROLES = {"switching_frequency", "gauge_height"}
# Added to the name of such a channel, where it is not the quantity that the name now means.
_PLAIN_SUFFIX = "_as_read"


@dataclass(frozen=True)
class Bench:
    """A validated bench. `text` and `attachments`, the files that it names, rebuild it."""

    text: str
    attachments: Mapping[str, bytes]
    sections: BenchSections
    setup: Setup
    instruments: Mapping[str, BenchInstrument]
    channels: Mapping[str, Channel]
    #: For each channel of an old run that has had to be renamed, the name that it has there.
    recorded_names: Mapping[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        counts = f"{len(self.instruments)} instruments, {len(self.channels)} channels"
        return f"<Bench {self.name!r}: {counts}>"

    @property
    def name(self) -> str:
        return self.sections.name

    @cached_property
    def live_channels(self) -> tuple[Channel, ...]:
        return tuple(channel for channel in self.channels.values() if channel.live)

    @cached_property
    def typed_channels(self) -> tuple[Channel, ...]:
        return tuple(channel for channel in self.channels.values() if channel.typed)

    @property
    def impossible(self) -> Mapping[KeyPath, Notice]:
        """Figures that would refuse a new bench. Only that of a stored run can have any."""
        return impossible_figures(self.setup)

    @property
    def stated_units(self) -> dict[str, Unit]:
        """For tables, which must not inherit a unit that is only an instrument's default."""
        return {name: each.raw_unit for name, each in self.channels.items() if each.states_unit}

    def reads_absolute(self, channel: str) -> bool:
        """True for a suction transducer that, when vented, reads the atmosphere."""
        absolute = self.setup.taps.suction_reference is SuctionReference.ABSOLUTE
        return absolute and channel == "suction_pressure"


def load_bench(path: Path | str) -> Bench:
    """Read and check a bench file.

    Args:
        path: The file (.toml).

    Returns:
        The bench. Its `setup` is the `analysis.Setup` that it describes.

    Raises:
        InputError: A key is wrong. The error's `place` names it.

    >>> load_bench("bench.toml").setup.pump.impeller
    0.2
    """
    path = arguments.path(path, "path")
    text = read_text(path)
    refuse_empty(text, path)
    return parse_bench(text, file=path, folder=path.parent)


def parse_bench(
    text: str,
    *,
    file: Path | str = "bench",
    folder: Path | None = None,
    attachments: Mapping[str, bytes] | None = None,
    raw_units: Mapping[str, str] | None = None,
    stored: bool = False,
) -> Bench:
    """Files that the bench names come from `attachments`, or else from `folder` if it is given.

    `raw_units` are those of a recording. With them no driver is loaded, so a run opens on a PC
    that lacks its drivers, and `instruments` is empty. Such a bench, or one that is `stored` in a
    run, is not refused for an impossible plate or catalogue.
    """
    sections = validate(BenchSections, parse_toml(text, file), file, text)
    used: dict[str, bytes] = {}

    def attached(name: str) -> bytes:
        if attachments and name in attachments:
            used[name] = attachments[name]
        elif folder is not None:
            used[name] = read_limited(folder / name.replace("\\", "/"), _LARGEST_ATTACHMENT)
        else:
            raise InputError(
                _("this file is not stored in the run"), file=name, code="attachment_missing"
            )
        return used[name]

    try:
        setup = build_setup(sections, attached)
    except InputError as error:
        # The table's options are not offered for a catalogue, so neither are its remedies.
        where = "".join(f"{part}: " for part in (error.file, error.place) if part)
        cause = Notice(where + error.cause, code=error.code)
        raise ConfigError({("pump", "catalogue", "points"): cause}, file, text) from error
    if sections.report.logo:
        # No test waits for a logo: the report warns that it has none.
        with suppress(InputError, ValueError):
            attached(sections.report.logo)
    instruments = {
        name: build_instrument(name, keys, attached, file, text)
        for name, keys in sections.instruments.items()
        if raw_units is None
    }

    def delivered_unit(name: str, keys: ChannelSection) -> str | None:
        if raw_units is None:
            return _output_unit(keys.source, instruments)
        return None if keys.unit or keys.source == TYPED else raw_units.get(name)

    channels, problems = _channels(sections, delivered_unit)
    plain = {name: name + _PLAIN_SUFFIX for name in _clashing(raw_units or {}, problems)}
    if raw_units and plain:
        renamed = {plain.get(name, name): keys for name, keys in sections.channels.items()}
        sections = sections.model_copy(update={"channels": renamed})
        raw_units = {plain.get(name, name): unit for name, unit in raw_units.items()}
        channels, problems = _channels(sections, delivered_unit)
    if raw_units is None and not stored:
        problems.update(impossible_figures(setup))
    if problems := problems | _mismatches(sections, setup):
        raise ConfigError(problems, file, text)
    recorded_names = {new: old for old, new in plain.items()}
    return Bench(text, used, sections, setup, instruments, channels, recorded_names)


def _channels(
    sections: BenchSections, delivered_unit: Callable[[str, ChannelSection], str | None]
) -> tuple[dict[str, Channel], dict[KeyPath, str]]:
    channels: dict[str, Channel] = {}
    problems: dict[KeyPath, str] = {}
    for name, keys in sections.channels.items():
        try:
            channels[name] = build_channel(name, keys, delivered_unit(name, keys))
        except InputError as error:
            problems["channels", name, error.place] = error.notice
    return channels, problems


def _clashing(raw_units: Mapping[str, str], problems: Mapping[KeyPath, str]) -> set[str]:
    """The recorded channels that have a later role's name, and cannot be that quantity."""
    return {
        name for name in _LATER_ROLES & raw_units.keys() if any(name in key for key in problems)
    }


def _output_unit(source: str, instruments: Mapping[str, BenchInstrument]) -> str | None:
    if source in (TYPED, MERGED):
        return None
    instrument, _dot, output = source.partition(".")
    if instrument in (TYPED, MERGED) and instrument not in instruments:
        raise InputError(
            _("write just “{name}”").format(name=instrument), place="source", code="invalid_source"
        )
    if instrument not in instruments:
        cause = _("there is no instrument “{name}”").format(name=instrument)
        raise InputError(
            unknown(cause, instrument, [*instruments, TYPED, MERGED]),
            place="source",
            code="unknown_instrument",
        )
    outputs = instruments[instrument].outputs
    if output not in outputs:
        cause = _("“{name}” has no output “{output}”").format(name=instrument, output=output)
        raise InputError(unknown(cause, output, outputs), place="source", code="unknown_output")
    return outputs[output]


def _mismatches(sections: BenchSections, setup: Setup) -> dict[KeyPath, str]:
    """Faults that lie between sections."""
    problems: dict[KeyPath, str] = {}
    for table in ("instruments", "channels"):
        for name in getattr(sections, table):
            if not _NAME.fullmatch(name):
                problems[table, name] = _("a name has letters, digits and “_”, and no digit first")
    for name in sections.channels:
        if (name in RESULTS and name not in ROLES) or name.startswith("u_"):
            problems["channels", name] = _("a result has this name; choose another")
    drive = sections.drive
    if drive and drive.instrument and drive.instrument not in sections.instruments:
        cause = _("there is no instrument “{name}”").format(name=drive.instrument)
        problems["drive", "instrument"] = unknown(cause, drive.instrument, sections.instruments)
    plate = setup.motor
    rated = plate.rated_power and (plate.rated_current or plate.rated_voltage)
    if setup.cable and setup.cable.resistance and setup.has_drive and not rated:
        problems["cable", "length"] = Notice(
            _("behind a drive, the cable's loss needs the motor's rated power and current"),
            code="cable_needs_plate",
        )
    flow = sections.channels.get("flow")
    if sections.limits.shutoff_time and (flow is None or flow.source in (TYPED, MERGED)):
        problems["limits", "shutoff_time"] = _(
            "a limit on the time at shut-off needs a live flow channel"
        )
    limits = sections.limits
    if limits.shutoff_time and not (limits.shutoff_flow or sections.pump.rated_flow):
        problems["limits", "shutoff_flow"] = Notice(
            _("give this key, or the pump's “rated_flow”"), code="shutoff_flow_missing"
        )
    catalogue = setup.pump.catalogue
    if catalogue and catalogue.head_points and not (catalogue.speed or setup.pump.rated_speed):
        problems["pump", "rated_speed"] = _(
            "the catalogue's points need the speed that they are for"
        )
    return problems
