"""Runs of a pump with H = 40 − 0.01·Q² and η = 0.7·(1 − (Q/30 − 1)²), for Q in m³/h."""

from datetime import UTC, datetime

from daq.runs import ChannelInfo, Recorder, RunHeader
from daq.stream import Capture

BENCH = """name = "Bancada 2"

[water]
density = "1000 kg/m3"

[pump]
model = "{pump}"
serial_number = "{serial}"

[taps]
suction_bore = "100 mm"  # from the drawing
discharge_bore = "80 mm"

[channels.flow]
unit = "m3/h"

[channels.head]
unit = "m"

[channels.shaft_power]
unit = "W"

[channels.speed]
unit = "rpm"
"""
PLAN = "zeroing = false\n[[sweeps]]\npositions = 6\n"
_CHANNELS = {
    "flow": ChannelInfo("m³/s", "m³/h"),
    "head": ChannelInfo("m", "m"),
    "shaft_power": ChannelInfo("W", "W"),
    "speed": ChannelInfo("rpm", "rpm"),
}


def bench_text(pump="BC-92", serial="A-17"):
    return BENCH.format(pump=pump, serial=serial)


def write_run(
    path,
    day=(2025, 3, 24),
    *,
    bench=None,
    wear=1.0,
    speed=3500,
    flows=(6, 14, 22, 30, 38, 46),
    simulated=False,
    attachments=None,
    about=None,
):
    """A worn pump loses head and efficiency alike. The curves above are those at 3500 rpm."""
    header = RunHeader(
        _CHANNELS,
        bench or bench_text(),
        PLAN,
        attachments or {},
        simulated,
        datetime(*day, 12, tzinfo=UTC),
        about or {},
    )
    ratio = speed / 3500
    with Recorder.create(path, header) as recorder:
        for number, flow in enumerate(flows, 1):
            head = wear * (40 - 0.01 * flow**2) * ratio**2
            efficiency = wear * 0.7 * (1 - (flow / 30 - 1) ** 2)
            power = 9810 * flow * ratio / 3600 * head / efficiency
            typed = {"flow": flow * ratio, "head": head, "shaft_power": power, "speed": speed}
            recorder.add_event(Capture(number, number - 1, number, typed).to_event(number))
    return path
