"""A serial line in simulated time, on which a mock hears and is heard only at its own settings.

    python -m tests.drivers.search.bus

prints the simulated seconds that it takes to find each driver's instrument.
"""

import math
import random
import re
from dataclasses import dataclass, replace

from drivers.links import Line
from drivers.links.serial_port import SerialLink
from drivers.search import Search
from drivers.search.search import FIRST_LINE
from drivers.sim.wire.modbus import crc
from drivers.sim.wire.register_map import MappedMock
from drivers.sim.wire.serving import _MOCKS
from tests.drivers.cases import CASES

# These answer only to a request, a profile or an address that the user must give.
_NOT_AT_FACTORY = {"adam4017-checksum", "modbus", "serial_line-polled"}
FACTORY_CASES = [each for each in CASES if str(each) not in _NOT_AT_FACTORY]
#: Seconds that an instrument thinks, and that a USB adapter holds bytes back.
TURNAROUND, USB_DELAY = 0.05, 0.016


def shape(line):
    return line.baud, line.data_bits, line.parity, line.stop_bits


def wire_time(line, data):
    return len(data) * (1 + line.data_bits + (line.parity != "none") + line.stop_bits) / line.baud


@dataclass
class Talker:
    """Sends `say()` every `period`, from `start` on."""

    say: object
    line: Line = FIRST_LINE
    period: float = 1.0
    start: float = 0.3


class Bus(SerialLink):
    """With `serial=False` it has no line settings, like a socket."""

    def __init__(self, *, serial=True, echoes=False, turnaround=TURNAROUND):
        super().__init__("COM1", FIRST_LINE)
        self.line = FIRST_LINE if serial else None
        self.echoes, self.turnaround = echoes, turnaround
        self.now, self.opened, self.is_open = 0.0, 0, False
        self.sent, self.mocks, self.talkers, self._coming = [], [], [], []
        self._heard, self._random = {}, random.Random(1)

    def add(self, case, boot=0.3, **keys):
        mocked = replace(case.mocked(**keys), clock=lambda: self.now)
        mock = _MOCKS.get(case.driver, MappedMock)(mocked)
        self.mocks.append(mock)
        if mock.unasked():
            self.talkers.append(Talker(mock.unasked, mock.settings.line, start=boot))
        return mock

    def search(self, **options):
        """`first_found` is then the simulated second at which a finding was shown."""
        self.first_found, self.progress = math.inf, []

        def note(progress):
            self.progress.append(progress)
            if progress.findings:
                self.first_found = min(self.first_found, self.now)

        search = Search(self, clock=lambda: self.now, on_progress=note, **options)
        ending = search.run()
        if search.findings:
            self.first_found = min(self.first_found, self.now)
        return ending, search.findings

    def change_line(self, line):
        self.line = self.line and line
        return True

    def _open(self):
        self.opened, self.is_open = self.opened + 1, True

    def _close(self):
        self.is_open = False

    def _write(self, data):
        self.sent.append(data)
        done = self.now + (wire_time(self.line, data) if self.line else 0)
        if self.echoes:
            self._coming.append((done, data, self.line))
        for mock in self.mocks:
            line = mock.settings.line
            heard = data if self._suits(line) else self._garbled(data, self.line, line)
            requests, rest = mock.split(self._heard.get(mock, b"") + heard)
            # Only text waits in a buffer: a silence ends an RTU frame, and a reconnection TCP's.
            is_binary = getattr(mock.settings, "framing", "ascii") != "ascii"
            self._heard[mock] = b"" if is_binary else rest[-256:]
            for request in filter(mock.is_addressed, requests):
                self._say(done + self.turnaround, mock.answer(request), line)

    def _say(self, start, data, line):
        for at in range(0, len(data), 16):
            end = start + wire_time(line, data[: at + 16]) + USB_DELAY
            self._coming.append((end, data[at : at + 16], line))

    def _read(self, wait):
        until = self.now + wait
        for talker in self.talkers:
            while talker.start <= until:
                self._say(talker.start, talker.say(), talker.line)
                talker.start += talker.period
        self._coming.sort(key=lambda piece: piece[0])
        if not self._coming or self._coming[0][0] > until:
            self.now = until + 1e-6
            return b""
        due, data, line = self._coming.pop(0)
        self.now = max(self.now, due)
        return data if self._suits(line) else self._garbled(data, line, self.line)

    def _suits(self, line):
        return self.line is None or shape(line) == shape(self.line)

    def _garbled(self, data, sender, receiver):
        if (sender.data_bits, shape(receiver)) == (7, (sender.baud, 8, "none", 1)):
            top = {"even": lambda b: b.bit_count() % 2, "odd": lambda b: 1 - b.bit_count() % 2}
            return bytes(b | top.get(sender.parity, lambda b: 1)(b) << 7 for b in data)
        count = max(1, round(len(data) * min(receiver.baud / sender.baud, 3)))
        return bytes(0x80 | byte for byte in self._random.randbytes(count))[:-1] + b"\x80"


def other_than_reads(sent):
    """Those requests that the protocols' own documents do not list as reads."""
    text = re.compile(
        rb"\x11?(|\*IDN\?|:MEAS\? \w+|:NUM:NORM:(VAL|ITEM\d)\?|(W\d+)?P?(DL|DQH|DV|DIN|DI\+)"
        rb"|\$\w\w(2|8C\d)(\w\w)?|#\w\w\d(\w\w)?|:(?!00)[0-9A-F]{2}0[34][0-9A-F]{10})(\r|\n|\r\n)"
    )

    def is_read(data):
        rtu = len(data) == 8 and data[0] and data[1] in (3, 4) and crc(data[:6]) == data[6:]
        tcp = len(data) == 12 and data[2:6] == b"\0\0\0\6" and data[7] in (3, 4)
        return rtu or tcp or text.fullmatch(data)

    return [data for data in sent if not is_read(data)]


if __name__ == "__main__":
    for instrument in FACTORY_CASES:
        bus = Bus(serial=instrument.driver != "labjack_t7")
        bus.add(instrument)
        bus.search()
        print(f"{instrument!s:24} found at {bus.first_found:4.1f} s, ended at {bus.now:4.1f} s")
    for name, bus in (("a silent serial port", Bus()), ("a silent socket", Bus(serial=False))):
        bus.search()
        print(f"{name:24} ended at {bus.now:4.1f} s")
