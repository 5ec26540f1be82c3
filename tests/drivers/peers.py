"""Drivers connected to mocks and scripts over real sockets and pseudo-terminals."""

import itertools
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass, field

import pytest

from drivers.links import ByteLink
from drivers.readings import DriverError, Problem
from drivers.registry import load_driver
from drivers.sim.wire import Mock, Mocked, WireServer, serve
from drivers.sim.wire.endpoints import Loopback

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")

#: Seconds for a reply that is expected, however busy the machine.
GENEROUS = 20
#: Seconds for a reply that is expected not to come. Tests that use it retry.
BRIEF = 0.05
VISA = "TCPIP::127.0.0.1::1::SOCKET"


def build(driver, clock=None, **keys):
    cls = load_driver(driver)
    if "timeout" in cls.settings_model.model_fields:
        keys.setdefault("timeout", GENEROUS)
    settings = cls.settings_model.model_validate({"port": "COM1", **keys})
    return cls(settings, clock) if clock else cls(settings)


def until(attempt):
    """The first true result of `attempt`."""
    deadline = time.monotonic() + 60
    while not (result := attempt()):
        assert time.monotonic() < deadline
        time.sleep(0.001)
    return result


def problem_of(call, *arguments):
    with pytest.raises(DriverError) as raised:
        call(*arguments)
    return raised.value.problem


@contextmanager
def opened(instrument):
    link = instrument.make_link()
    link.open()
    try:
        yield link
    finally:
        link.close()


class Poller:
    """Reads as the application does: connects again after a failure, reopens a lost port."""

    def __init__(self, instrument, link, wanted):
        self.instrument, self.link, self.wanted = instrument, link, frozenset(wanted)
        self.connected = False

    def poll(self):
        """Each output's value, or the problem that it has."""
        try:
            if not self.connected:
                self.link.open()
                self.instrument.connect(self.link, self.wanted)
                self.connected = True
            return {name: r.problem or r for name, r in self.instrument.read().items()}
        except DriverError as error:
            self.connected = False
            if error.problem is Problem.DISCONNECTED:
                self.link.close()
            return dict.fromkeys(self.wanted, error.problem)


@dataclass
class Case:
    """A driver, some of its outputs with their true values, and what else it needs."""

    driver: str
    values: dict
    keys: dict = field(default_factory=dict)
    units: dict = field(default_factory=dict)
    label: str = ""

    def __str__(self):
        return f"{self.driver}{self.label}"

    def mocked(self, **keys):
        settings = build(self.driver, **self.keys | keys).settings
        units = {name: self.units.get(name) for name in self.values}
        return Mocked(self.driver, settings, units, self.values.__getitem__, period=0.01)

    @contextmanager
    def running(self, pty=False, **keys):
        with serve([self.mocked(**keys)], pty=pty) as server:
            instrument = build(self.driver, **self.keys | keys | server.changes)
            with opened(instrument) as link:
                yield server, Poller(instrument, link, self.values)


class _Script(Mock):
    def __init__(self, replies, stream):
        super().__init__(Mocked("script", None, {}, float, period=0.005))
        self.replies = {
            request: itertools.chain(reply, itertools.repeat(reply[-1]))
            if isinstance(reply, list)
            else itertools.repeat(reply)
            for request, reply in replies.items()
        }
        self.stream = stream

    def split(self, heard):
        known = [request for request in self.replies if heard.endswith(request)]
        return ([max(known, key=len)], b"") if known else ([], heard)

    def answer(self, request):
        return next(self.replies[request])

    def unasked(self):
        return self.stream


def script(replies=None, stream=b""):
    """A peer that knows only these exact requests. A list gives successive replies."""
    return WireServer([_Script(replies or {}, stream)], Loopback())


@contextmanager
def scripted(driver, wanted, replies=None, stream=b"", **keys):
    """The driver, connected to a script."""
    with script(replies, stream) as server:
        instrument = build(driver, **keys, port=server.port)
        with opened(instrument) as link:
            instrument.connect(link, frozenset(wanted))
            yield instrument


class Wire(ByteLink):
    """A line on which each request brings its listed replies, one a read. No real time passes."""

    def __init__(self, *replies):
        super().__init__("wire")
        self.replies, self.pending, self.sent = list(replies), [], []
        self.open()

    def _open(self):
        pass

    def _close(self):
        raise OSError("unplugged")

    def _write(self, data):
        self.sent.append(data)
        self.pending += self.replies.pop(0)

    def _read(self, wait):
        return self.pending.pop(0) if self.pending else b""
