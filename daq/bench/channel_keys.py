"""A channel's keys in the bench file, and their meaning once its unit is known."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from daq.bench.calibrations import Calibration, CurrentLoop, TimedVolume
from daq.bench.channel import MERGED, TYPED, Channel
from daq.bench.display_checks import DisplayCheck
from daq.config import Section, refuse
from daq.config.causes import needs_larger
from daq.config.fields import Day, Duration
from daq.errors import InputError
from daq.i18n import _
from daq.units import ROLES, Kind, Unit, find_unit, internal_unit, parse_quantity, split_quantity

_PRESSURES = {"suction_pressure", "discharge_pressure"}
_SETTLING = {*_PRESSURES, "flow", "head", "speed", "torque", "shaft_power", "active_power"}
_OF_READING = re.compile(r"(.*%)\s*(?:of reading|da leitura|rdg|rd)", re.IGNORECASE)
_OF_SCALE = re.compile(
    r"(.*%)\s*(?:of (?:full )?scale|of span|d[ao] (?:fundo de )?escala|f\.?[se]\.?)", re.IGNORECASE
)
_SECONDS = re.compile(r"[0-9.,]+\s*m?s")
_DIGITS = re.compile(r"([0-9]{1,4})\s*(?:digits?|d[ií]gitos?|dgt)", re.IGNORECASE)


class ChannelSection(Section):
    source: str = TYPED
    description: str = ""
    serial_number: Annotated[str, Field(coerce_numbers_to_str=True)] = ""
    calibration_date: Day | None = None
    calibration_due: Day | None = None
    unit: str | None = None
    calibration: Calibration | None = None
    zero: str | None = None
    accuracy: str | None = None
    scale: str | None = None
    resolution: str | None = None
    damping: Duration = 0.0
    steady_within: str | None = None
    settle: bool | None = None
    zeroing: bool | None = None
    ask: Literal["point", "once"] | None = None
    low: str | None = None
    high: str | None = None
    guard: bool | None = None
    display_check: DisplayCheck | None = None

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        done, due = self.calibration_date, self.calibration_due
        if done and due and due < done:
            refuse(_("must not be before the date of the calibration"), "calibration_due")
        return self


@contextmanager
def _at(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(place=key) from error


def build_channel(name: str, keys: ChannelSection, delivered: str | None) -> Channel:
    """`delivered` is the unit that the instrument gives, if fixed. An error's place is the key."""
    with _at("unit"):
        raw_unit = _raw_unit(name, keys, delivered)
    with _at("calibration"):
        unit = keys.calibration.output_unit(ROLES.get(name)) if keys.calibration else raw_unit
    scale = _difference(keys, "scale", unit.kind)
    if scale is None and isinstance(keys.calibration, CurrentLoop):
        scale = abs(keys.calibration.span(unit.kind))
    resolution = (_difference(keys, "resolution", raw_unit.kind) or 0.0) / raw_unit.factor
    with _at("accuracy"):
        digit = None if keys.calibration else resolution * raw_unit.factor
        timed = isinstance(keys.calibration, TimedVolume)
        of_reading, absolute, seconds = _accuracy(
            keys.accuracy, unit.kind, scale, digit, timed=timed
        )
    low, high = _level(keys.low, "low", unit.kind), _level(keys.high, "high", unit.kind)
    if low is not None and high is not None and low >= high:
        raise InputError(needs_larger("high"), place="low", code="limits_reversed")
    limited = low is not None or high is not None
    if (limited or keys.guard) and keys.source in (TYPED, MERGED):
        raise InputError(
            _("only a live channel can have limits or be a guard"),
            place="source",
            code="limits_need_live_channel",
        )
    return Channel(
        name=name,
        source=keys.source,
        raw_unit=raw_unit,
        unit=unit,
        calibration=keys.calibration,
        states_unit=bool(keys.unit or keys.calibration),
        zero=_difference(keys, "zero", unit.kind) or 0.0,
        error_of_reading=of_reading,
        absolute_error=absolute,
        timing_error=seconds,
        scale=scale,
        resolution=resolution,
        damping=keys.damping,
        steady_within=_difference(keys, "steady_within", unit.kind),
        settle=name in _SETTLING if keys.settle is None else keys.settle,
        zeroing=name in {*_PRESSURES, "torque"} if keys.zeroing is None else keys.zeroing,
        ask_once=keys.ask == "once" if keys.ask else name == "atmospheric_pressure",
        low=low,
        high=high,
        guard=limited if keys.guard is None else keys.guard,
        description=keys.description,
    )


def _raw_unit(name: str, keys: ChannelSection, delivered: str | None) -> Unit:
    kind = None if keys.calibration else ROLES.get(name)
    fixed = keys.calibration.raw_symbol if keys.calibration else None
    if fixed and keys.unit and find_unit(keys.unit) != find_unit(fixed):
        raise InputError(
            _("this calibration takes its readings in {unit}").format(unit=fixed),
            code="calibration_unit",
        )
    if symbol := fixed or keys.unit:
        unit = find_unit(symbol, kind)
    elif delivered:
        unit = find_unit(delivered)
    elif kind and (kind is Kind.FRACTION or keys.source != TYPED):
        unit = internal_unit(kind)
    else:
        raise InputError(_("say in which unit this channel is read"), code="unit_missing")
    if delivered:
        try:
            find_unit(delivered, kind or unit.kind)
        except InputError as error:
            cause = _("“{source}” gives {unit}, which needs a calibration to become this channel")
            raise InputError(
                cause.format(source=keys.source, unit=delivered), code="calibration_missing"
            ) from error
    return unit


def _level(written: str | None, key: str, kind: Kind) -> float | None:
    with _at(key):
        return None if written is None else parse_quantity(written, kind)


def _difference(keys: ChannelSection, key: str, kind: Kind) -> float | None:
    """A step or an offset, to which a temperature scale's origin does not apply."""
    if (written := getattr(keys, key)) is None:
        return None
    with _at(key):
        number, unit = split_quantity(written, kind)
        if number <= 0 and key != "zero":
            raise InputError(_("must be more than zero"), code="not_positive")
    return number * unit.factor


def _accuracy(
    written: str | None, kind: Kind, scale: float | None, digit: float | None, *, timed: bool
) -> tuple[float, float, float]:
    """The limit of error: a fraction of the reading, an absolute part, and seconds."""
    of_reading = absolute = seconds = 0.0
    for term in re.split(r"(?<![0-9][eE])\+", (written or "").replace("+/-", "")):
        if not (term := " ".join(term.split()).strip("±() ")):
            continue
        if term.startswith(("-", "−")):
            raise InputError(_("must be more than zero"), code="not_positive")
        if match := _OF_READING.fullmatch(term):
            of_reading += parse_quantity(match[1], Kind.FRACTION)
        elif match := _OF_SCALE.fullmatch(term):
            if scale is None:
                raise InputError(
                    _("a percentage of scale needs the channel's “scale” key"), code="scale_missing"
                )
            absolute += parse_quantity(match[1], Kind.FRACTION) * scale
        elif match := _DIGITS.fullmatch(term):
            if not digit:
                raise InputError(
                    _("digits need a “resolution” key, and no calibration"),
                    code="resolution_missing",
                )
            absolute += int(match[1]) * digit
        elif "%" in term:
            raise InputError(
                _("write “1 % of reading” or “1 % of scale”"), code="ambiguous_accuracy"
            )
        elif timed and _SECONDS.fullmatch(term):
            seconds += parse_quantity(term, Kind.TIME)
        else:
            number, unit = split_quantity(term, kind)
            absolute += number * unit.factor
    return of_reading, absolute, seconds
