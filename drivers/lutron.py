"""The 16-byte stream of Lutron handhelds, also sold as Instrutherm, Extech and Sper."""

import re
import time
from collections.abc import Mapping, Sequence
from typing import Literal

from drivers.frames import latest_readings
from drivers.links.base import excerpt
from drivers.readings import DriverError, Problem, Reading
from drivers.unit_watch import UnitWatch
from drivers.wired import WiredInstrument, WiredSettings

_FRAME_LENGTH = 16
# The stream has no checksum, so the shape of a frame is all that can be checked.
_FRAME = re.compile(
    rb"\x02(?:4[1-9A-C][0-9A-Z]{2}[01][0-3]|[0-3][0-2][0-9A-Z]{2}[0-3]{2})[^\x02\r]{8}\r"
)
_LISTEN = 0.25
_RANGE_MARKS = (0x18, 0x19)

_UNITS: dict[str, str | None] = {
    "00": None, "01": "°C", "02": "°F", "03": "%", "04": "%RH", "11": "ft/min", "18": "mV",
    "22": "bar", "23": "psi", "24": "cmHg", "26": "atm", "27": "rpm", "28": "in/min", "31": "Hz",
    "33": "kHz", "34": "V", "36": "A", "37": "mA", "38": "Ω", "47": "W", "48": "kW", "50": "V",
    "60": "m/min", "78": "mmHg", "79": "mH2O", "80": "inHg", "86": "mbar", "87": "Pa",
    "88": "kPa", "89": "µmHg", "90": "torr", "91": "hPa",
}  # fmt: skip
# The makers' manuals disagree on two codes.
_DISPUTED: dict[str, dict[str, str]] = {
    "refuse": {},
    "lutron": {"25": "inH2O", "77": "kgf/cm²"},
    "sper": {"25": "inHg", "77": "µmHg"},
}


class LutronSettings(WiredSettings):
    dtr: bool = True
    disputed_units: Literal["refuse", "lutron", "sper"] = "refuse"


class FrameSplitter:
    """Finds the frames in a stream, however it is cut. It keeps less than one frame."""

    def __init__(self) -> None:
        self.pending = b""
        #: Bytes that belonged to no frame.
        self.skipped = 0

    def feed(self, data: bytes) -> list[bytes]:
        data = self.pending + data
        found = list(_FRAME.finditer(data))
        tail = data[found[-1].end() if found else 0 :][1 - _FRAME_LENGTH :]
        self.pending = tail[tail.rfind(b"\x02") :] if b"\x02" in tail else b""
        self.skipped += len(data) - len(found) * _FRAME_LENGTH - len(self.pending)
        return [match[0] for match in found]


def decode_frame(frame: bytes, disputed_units: str = "refuse") -> dict[str, Reading]:
    r"""The readings in a frame of either layout, which its second byte tells apart.

    >>> decode_frame(b"\x0241220200001234\r")["display1"]
    Reading(value=12.34, unit='bar', problem=None, detail='')
    """
    units = {**_UNITS, **_DISPUTED[disputed_units]}
    head = frame[:7].decode("ascii")

    def reading(digits: bytes, negative: bool, decimals: str, code: str) -> Reading:
        if not digits.isdigit():
            over = any(mark in digits for mark in _RANGE_MARKS)
            problem = Problem.OUT_OF_RANGE if over else Problem.NO_DATA
            return Reading.invalid(problem, excerpt(frame))
        if code not in units:
            return Reading.invalid(Problem.UNKNOWN_UNIT, code)
        count = -int(digits) if negative else int(digits)
        return Reading(count / 10 ** int(decimals), units[code])

    if head[1] == "4":
        name = f"display{int(head[2], 16)}"
        return {name: reading(frame[7:15], head[5] == "1", head[6], head[3:5])}
    return {
        "display1": reading(frame[11:15], head[1] in "13", head[6], head[3:5]),
        "display2": reading(frame[7:11], head[1] in "23", head[5], "0" + head[2]),
    }


class Lutron(WiredInstrument[LutronSettings]):
    settings_model = LutronSettings
    streams = True

    def __init__(self, settings: LutronSettings) -> None:
        super().__init__(settings)
        self._units = UnitWatch()
        self._splitter = FrameSplitter()
        self._in_step = False

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return {f"display{number}": None for number in range(1, 13)}

    def prepare(self) -> str:
        self.link.drain()
        self._splitter = FrameSplitter()
        self._in_step = False
        return ""

    def read(self) -> Mapping[str, Reading]:
        return latest_readings(self.read_frames())

    def read_frames(self) -> Sequence[Mapping[str, Reading]]:
        deadline = time.monotonic() + _LISTEN
        frames: list[dict[str, Reading]] = []
        while not frames and (remaining := deadline - time.monotonic()) > 0:
            frames = self._decode(self.link.receive(remaining))
        return frames

    def _decode(self, data: bytes) -> list[dict[str, Reading]]:
        frames = self._splitter.feed(data)
        found = []
        if self._in_step and self._splitter.skipped:
            self._in_step = False
            lost = Reading.invalid(Problem.CORRUPT_REPLY, excerpt(data))
            found.append(dict.fromkeys(self.wanted, lost))
        for frame in frames:
            readings = decode_frame(frame, self.settings.disputed_units).items()
            found.append({n: self._units.check(n, r) for n, r in readings if n in self.wanted})
        if frames:
            self._in_step, self._splitter.skipped = True, 0
        elif self._splitter.skipped > 3 * _FRAME_LENGTH:
            # Listening may begin in mid-frame; this much noise is a wrong baud rate or meter.
            raise DriverError(Problem.CORRUPT_REPLY, excerpt(data))
        return [readings for readings in found if readings]
