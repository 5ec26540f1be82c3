"""Tell which shipped profiles fit a Modbus unit, by its identity registers or by its readings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

from drivers.drive import Drive
from drivers.links import ByteLink, Line
from drivers.modbus.client import Client
from drivers.modbus.driver import ModbusInstrument, plan_blocks, profile_driver
from drivers.modbus.profile import Framing, Profile, WordOrder, shipped_profile
from drivers.readings import DriverError, Problem, Reading
from drivers.registry import load_driver, profile_names
from drivers.search.findings import (
    Candidate,
    Ending,
    Finding,
    Protocol,
    Stop,
    bench_keys,
    factory_settings,
)
from drivers.search.link import PORT_FAILURES, SearchLink
from drivers.search.plausibility import is_absurd, is_evidence

#: A function, an address and a count.
Read = tuple[int, int, int]
#: Any unit should answer it, if only with a refusal, and that shows that it is there.
ANY_READ: Read = (3, 2, 2)
FRAMINGS: dict[Protocol, Framing] = {
    Protocol.RTU: "rtu", Protocol.ASCII: "ascii", Protocol.TCP: "tcp",
}  # fmt: skip
_MOST_REFUSED = 1 / 3
_TURNING = 1.0


class _Unit(Client):
    """Asks for each block once, however many profiles want it. Silence counts as a refusal."""

    def __init__(self, protocol: Protocol, address: int) -> None:
        pause = max(shipped_profile(name).pause for name in profile_names())
        super().__init__(FRAMINGS[protocol], address, timeout=1.0, pause=pause)
        self._replies: dict[Read, list[int] | None] = {}

    def read(self, link: ByteLink, function: int, address: int, count: int) -> list[int]:
        key = (function, address, count)
        if key not in self._replies:
            self._replies[key] = self._ask(link, key)
        if (words := self._replies[key]) is None:
            raise DriverError(Problem.REQUEST_REFUSED, f"{function}:{address}")
        return words

    def _ask(self, link: ByteLink, read: Read, tries: int = 2) -> list[int] | None:
        try:
            return super().read(link, *read)
        except DriverError as error:
            if error.problem in PORT_FAILURES:
                raise
            is_garbled = error.problem is Problem.CORRUPT_REPLY
            return self._ask(link, read, tries - 1) if is_garbled and tries > 1 else None


@dataclass(frozen=True)
class _Fit:
    candidate: Candidate
    profile: Profile
    refused: int
    evidence: int
    at_factory: bool

    @property
    def rank(self) -> tuple[int, ...]:
        unnamed = not self.candidate.identified
        return unnamed, self.refused, not self.evidence, not self.at_factory, -self.evidence


def first_read(profile: Profile) -> Read:
    """The request for a profile's first output, which its instrument is sure to answer."""
    block = plan_blocks([next(iter(profile.outputs.values()))], profile)[0]
    return block.function, block.address, block.count


def greet(link: SearchLink, protocol: Protocol, address: int, read: Read) -> None:
    """Returns if a unit is there; otherwise raises `DriverError`."""
    try:
        Client(FRAMINGS[protocol], address, timeout=1.0, pause=0.0).read(link, *read)
    except DriverError as error:
        if error.problem is not Problem.REQUEST_REFUSED:
            raise


def identify(link: SearchLink, protocol: Protocol, address: int) -> Finding:
    """Each profile is tried in its own word order and, if none fits so, in the others."""
    unit = _Unit(protocol, address)

    def fits_in(order: WordOrder | None) -> list[_Fit]:
        tried = (_fit(link, unit, name, protocol, address, order) for name in profile_names())
        return [fit for fit in tried if fit]

    fits = fits_in(None)
    if not any(fit.evidence or fit.candidate.identified for fit in fits):
        swapped = (fit for order in get_args(WordOrder) for fit in fits_in(order))
        fits += [fit for fit in swapped if fit.evidence or fit.candidate.identified]
    candidates = _shortlist(fits)
    commanded = any(_runs_on_serial_command(link, unit, each) for each in candidates)
    line = link.serial_line
    return Finding(protocol, line, address, candidates, runs_on_serial_command=commanded)


def read_again(link: SearchLink, finding: Finding) -> list[Mapping[str, Reading]]:
    """Each candidate's readings. Raises `Stop` instead, if a motor runs on a serial command."""
    unit = _Unit(finding.protocol, finding.address or 0)
    if any(_runs_on_serial_command(link, unit, each) for each in finding.candidates):
        raise Stop(Ending.LEFT_RUNNING)
    return [_read_as(link, unit, each.driver, each.keys) for each in finding.candidates]


def may_be_drive(finding: Finding) -> bool:
    kinds = (shipped_profile(each.driver).kind for each in finding.candidates)
    return finding.protocol in FRAMINGS and "drive" in kinds


def _runs_on_serial_command(link: SearchLink, unit: _Unit, candidate: Candidate) -> bool:
    settings = factory_settings(candidate.driver, **candidate.keys)
    drive = load_driver(candidate.driver)(settings)
    if not (isinstance(drive, ModbusInstrument) and isinstance(drive, Drive)):
        return False
    drive.client = unit
    try:
        drive.connect(link, frozenset())
        return drive.runs_on_serial_command()
    except DriverError as error:
        if error.problem in PORT_FAILURES:
            raise
        return False


def shows_running_motor(finding: Finding) -> bool:
    """Whether the likeliest model is a drive whose output frequency is not zero."""
    if finding.protocol not in FRAMINGS or not finding.candidates:
        return False
    best = finding.candidates[0]
    frequency = best.readings.get("frequency")
    is_drive = shipped_profile(best.driver).kind == "drive"
    return is_drive and frequency is not None and abs(frequency.value) >= _TURNING


def _is_factory_line(driver: str, line: Line | None) -> bool:
    return line is None or replace(line, dtr=False, rts=False) == factory_settings(driver).line


def _read_as(
    link: SearchLink, unit: _Unit, name: str, keys: Mapping[str, Any]
) -> Mapping[str, Reading]:
    """The unit's readings by this profile; none if it is silent, or is another model."""
    profile = shipped_profile(name)
    # The profile's plain driver, since one with code of its own may set the instrument up.
    driver = profile_driver(name)(factory_settings(name, **keys), link.clock)
    driver.client = unit
    wanted = [key for key, output in profile.outputs.items() if output.meaning != "counter"]
    try:
        unit.read(link, *first_read(profile))
        driver.connect(link, frozenset(wanted or profile.outputs))
        return driver.read()
    except DriverError as error:
        if error.problem not in (Problem.REQUEST_REFUSED, Problem.WRONG_MODEL):
            raise
        return {}


def _fit(
    link: SearchLink,
    unit: _Unit,
    name: str,
    protocol: Protocol,
    address: int,
    order: WordOrder | None,
) -> _Fit | None:
    profile = shipped_profile(name)
    order = order or profile.defaults.word_order
    keys = {"address": address, "framing": FRAMINGS[protocol], "word_order": order}
    if not (readings := _read_as(link, unit, name, keys)):
        return None
    problems = [reading.problem for reading in readings.values()]
    refused = problems.count(Problem.REQUEST_REFUSED)
    named = any(identity.allowed for identity in profile.identity)
    believable = (
        refused <= _MOST_REFUSED * len(readings)
        and set(problems) != {Problem.WRONG_SETUP}
        and not any(is_absurd(reading, profile.kind) for reading in readings.values())
    )
    if not (believable or _has_telling_identity(profile)):
        return None
    unread = (Problem.WRONG_SETUP, Problem.REQUEST_REFUSED)
    shown = {key: reading for key, reading in readings.items() if reading.problem not in unread}
    candidate = Candidate(name, bench_keys(name, link.serial_line, **keys), shown, named)
    evidence = sum(map(is_evidence, readings.values()))
    return _Fit(candidate, profile, refused, evidence, _is_factory_line(name, link.serial_line))


def _has_telling_identity(profile: Profile) -> bool:
    """Any unit may hold 0 or 1 in some register."""
    return any(set(identity.allowed) - {0, 1} for identity in profile.identity)


def _shortlist(fits: Sequence[_Fit]) -> tuple[Candidate, ...]:
    """An identity settles it, unless it could be chance and another profile fits as well."""
    ranked = sorted(fits, key=lambda fit: fit.rank)
    # A model that lacks a register or two stays only as a look-alike of the best.
    ranked = [
        fit for fit in ranked if not fit.refused or fit.profile.kind == ranked[0].profile.kind
    ]
    named = [f for f in ranked if f.candidate.identified and _has_telling_identity(f.profile)]
    candidates = [fit.candidate for fit in named or ranked]
    if len(candidates) > 1:
        return tuple(replace(each, identified=False) for each in candidates)
    return tuple(candidates)
