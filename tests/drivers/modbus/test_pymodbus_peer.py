"""Our drivers against pymodbus's server, and our mocks against its client."""

import asyncio
import threading
from contextlib import contextmanager

import pytest
from pymodbus import FramerType
from pymodbus.client import ModbusTcpClient
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from drivers.readings import Problem
from drivers.sim.wire import serve
from tests.drivers.cases import case
from tests.drivers.peers import GENEROUS, Poller, build, opened

FRAMERS = {"rtu": FramerType.RTU, "ascii": FramerType.ASCII, "tcp": FramerType.SOCKET}
every_framing = pytest.mark.parametrize("framing", FRAMERS)


@contextmanager
def pymodbus_server(framing, data):
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()

    async def start():
        server = ModbusTcpServer(
            SimDevice(1, data), framer=FRAMERS[framing], address=("127.0.0.1", 0)
        )
        await server.serve_forever(background=True)
        return server

    server = asyncio.run_coroutine_threadsafe(start(), loop).result(GENEROUS)
    try:
        yield f"socket://127.0.0.1:{server.transport.sockets[0].getsockname()[1]}"
    finally:
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(GENEROUS)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@every_framing
def test_reading_floats_and_a_missing_register(framing):
    data = [SimData(3059, values=21.5, datatype=DataType.FLOAT32)]
    with pymodbus_server(framing, data) as port:
        meter = build("pm5100", port=port, framing=framing)
        with opened(meter) as link:
            found = Poller(meter, link, ["active_power", "frequency"]).poll()
    assert (found["active_power"].value, found["frequency"]) == (21.5, Problem.REQUEST_REFUSED)


@every_framing
def test_writing_one_register_and_several(framing):
    with pymodbus_server(framing, [SimData(0, 8, 0, DataType.REGISTERS)]) as port:
        drive = build("cfw500", port=port, framing=framing)
        with opened(drive) as link:
            drive.client.write(link, 1, [0x17])
            drive.client.write(link, 2, [0, 8])
            assert drive.client.read(link, 3, 0, 4) == [0, 0x17, 0, 8]


@every_framing
def test_pymodbus_s_client_understands_the_mock(framing):
    with serve([case("tuf2000-ascii").mocked(framing=framing)]) as server:
        port = int(server.port.rpartition(":")[2])
        with ModbusTcpClient(
            "127.0.0.1", port=port, framer=FRAMERS[framing], timeout=GENEROUS
        ) as client:
            words = client.read_holding_registers(0, count=2).registers
            assert client.convert_from_registers(words, client.DATATYPE.FLOAT32, "little") == 61.25
            assert client.read_input_registers(0, count=2).exception_code == 1
