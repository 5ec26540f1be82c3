"""Orders on their way through the port's thread to a mock drive."""

import threading
from contextlib import contextmanager

from daq.acquisition import DriveOrders, Instruments
from daq.bench import parse_bench
from daq.stream import ManualClock
from drivers.sim.wire import serve
from tests.daq.rigs import eventually
from tests.drivers.peers import Case

BENCH = """
[instruments.drive]
driver = "cfw500"
port = "{port}"
timeout = "20 s"

[drive]
instrument = "drive"
allow_control = true
min_frequency = "15 Hz"
max_frequency = "60 Hz"
"""
READ_WATCHDOG = bytes.fromhex("01 03 01 3A")
READ_FREQUENCY = bytes.fromhex("01 03 00 05")
RUN = bytes.fromhex("01 06 02 AA 00 17")


@contextmanager
def commanded(on_bytes):
    """The clock stands still, so each order gets one turn and the program never counts as hung."""
    clock = ManualClock()
    orders = DriveOrders(clock)
    with serve([Case("cfw500", {}).mocked()]) as server:
        server.mocks[0].parameters[314] = 9990
        bench = parse_bench(BENCH.format(port=server.port))
        source = Instruments(bench, clock, orders, lambda port, way, data: on_bytes(data))
        source.start()
        try:
            yield orders, server.mocks[0]
        finally:
            source.stop()


def test_a_stop_pressed_during_the_last_checks_prevents_the_start():
    seen = []

    def on_bytes(data):
        seen.append(data)
        if data.startswith(READ_WATCHDOG):
            orders.press_stop()

    with commanded(on_bytes) as (orders, _drive):
        orders.start(20)
        eventually(lambda: orders.is_stopping and orders.report.status)
    assert not any(data.startswith(RUN) for data in seen)


def test_a_stop_ordered_just_before_the_port_closes_still_goes_out():
    def on_bytes(data):
        if data.startswith(RUN):
            started.set()
        if started.is_set() and data.startswith(READ_FREQUENCY) and not closing.is_set():
            orders.stop()
            threading.current_thread().end()
            closing.set()

    started, closing = threading.Event(), threading.Event()
    with commanded(on_bytes) as (orders, drive):
        orders.start(20)
        assert closing.wait(60)
    assert not drive.running
