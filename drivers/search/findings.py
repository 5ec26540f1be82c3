"""What a search gives: the units that answered, the models that fit each, and how it ended."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from drivers.links import Line
from drivers.readings import Reading
from drivers.registry import load_driver


class Protocol(StrEnum):
    RTU = "rtu"
    ASCII = "ascii"
    TCP = "tcp"
    DCON = "dcon"
    FUJI = "fuji"
    SCPI = "scpi"
    LUTRON = "lutron"
    LINES = "lines"


class Ending(StrEnum):
    FINISHED = "finished"
    CANCELLED = "cancelled"
    OTHER_MASTER = "other_master"
    NOISE = "noise"
    MOTOR_RUNNING = "motor_running"
    LEFT_RUNNING = "left_running"
    PORT_LOST = "port_lost"


class Stop(Exception):
    """Ends a search before its last request. `detail` is the bytes that were the reason."""

    def __init__(self, ending: Ending, detail: str = "") -> None:
        super().__init__(ending, detail)
        self.ending, self.detail = ending, detail


@dataclass(frozen=True)
class Candidate:
    """A driver that fits a unit, with its keys for the bench (all but `port`) and what it read."""

    driver: str
    keys: Mapping[str, Any]
    readings: Mapping[str, Reading] = field(default_factory=dict)
    #: Whether the unit named this model. Otherwise it is a guess.
    identified: bool = False


@dataclass(frozen=True)
class Finding:
    """One unit that answered or streams. Its candidates, if any driver fits, come likeliest first.

    `line` is None on a port that has no line settings. `said` is its identity, or a line it sent.
    """

    protocol: Protocol
    line: Line | None
    address: int | None
    candidates: tuple[Candidate, ...]
    said: str = ""
    #: A drive whose motor runs on an order that came over this line.
    runs_on_serial_command: bool = False


def factory_settings(driver: str, **keys: Any) -> Any:
    """The driver's default settings, with these keys changed. Required ones are left out."""
    return load_driver(driver).settings_model.model_construct(port="", **keys)


def bench_keys(driver: str, line: Line | None, **keys: Any) -> dict[str, Any]:
    """The baud rate, parity and address, and whatever else differs from the driver's defaults.

    >>> bench_keys("tuf2000", Line(19200), address=1, framing="rtu", word_order="CDAB")
    {'baud': 19200, 'parity': 'none', 'address': 1, 'framing': 'rtu'}
    """
    usual = factory_settings(driver)
    if line:
        shape = ("baud", "parity", "data_bits", "stop_bits")
        raised = {key: True for key in ("dtr", "rts") if getattr(line, key)}
        keys = {key: getattr(line, key) for key in shape} | raised | keys
    return {
        key: value
        for key, value in keys.items()
        if value is not None
        and (key in ("baud", "parity", "address") or value != getattr(usual, key))
    }
