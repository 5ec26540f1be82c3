"""A made-up test and the analyser's log of it, both from one known truth."""

from datetime import datetime, timedelta, timezone

import numpy as np
from scipy.signal import lfilter

from daq.runs import ChannelInfo, Recorder, RunHeader
from daq.stream import Capture, Series

STARTED = datetime(2025, 10, 21, 16, 0, tzinfo=timezone(timedelta(hours=-3)))
FLOWS = [0.002, 0.006, 0.010, 0.014, 0.018, 0.022]
DWELLS = [50, 70, 45, 80, 55, 65]
TICK = 0.5


def power_at(flow):
    return 4000 + 3.2e5 * flow - 4e6 * flow**2


def flow_at(time, flows=FLOWS, dwells=DWELLS):
    """The valve takes two seconds to move."""
    changes = np.cumsum(dwells)[:-1]
    knots = np.column_stack([changes, changes + 2]).ravel()
    return np.interp(time, knots, np.repeat(flows, 2)[1:-1])


def record(path, flows=FLOWS, dwells=DWELLS, labels=None, seed=1, noise=0.003):
    """The flow meter is damped by 3 s. Each point is the last ten seconds of its step."""
    rng = np.random.default_rng(seed)
    time = np.arange(0, sum(dwells), TICK)
    flow = flow_at(time, flows, dwells)
    keep = np.exp(-TICK / 3)
    values = {
        "flow": flow[0] + lfilter([1 - keep], [1, -keep], flow - flow[0]),
        "discharge_pressure": 5e5 - 4e8 * flow**2,
    }
    channels = {"flow": ChannelInfo("m³/s", "m³/s"), "discharge_pressure": ChannelInfo("Pa", "Pa")}
    with Recorder.create(path, RunHeader(channels, simulated=True, started=STARTED)) as recorder:
        for name, value in values.items():
            noisy = value * (1 + noise * rng.standard_normal(time.size))
            recorder.add_series(name, Series(time, noisy, noisy, np.zeros(time.size, np.uint8)))
        for number, end in enumerate(np.cumsum(dwells).tolist(), 1):
            label = labels[number - 1] if labels else ""
            recorder.add_event(Capture(number, end - 11, end - 1, label=label).to_event(end - 1))
    return path


def power_log(path, power=None, *, slow=0.0, interval=1.0, stamp=0.5, span=(-60, 420), invalid=()):
    """Its clock is `slow` seconds behind; a row's time is `stamp` of the way into its interval."""
    power = power or (lambda time: power_at(flow_at(time)))
    rng = np.random.default_rng(2)
    lines = ["Data\tHora\tPotência Ativa Total Méd.\tFator de Potência Total Méd.\tFreqüência Méd."]
    for start in np.arange(*span, interval).tolist():
        mean = power(np.linspace(start, start + interval, 21)).mean() * rng.normal(1, 0.002)
        cells = f"{mean:.1f}\t,870\t60,01".replace(".", ",")
        if any(first <= start < last for first, last in invalid):
            cells = "4915050\t327,67\t60,01"
        clock = STARTED + timedelta(seconds=start + stamp * interval - slow)
        lines.append(f"{clock:%d/%m/%Y}\t{clock:%H:%M:%S}.{clock.microsecond // 1000:03}\t{cells}")
    path.write_bytes("\r\n".join(lines).encode("cp1252"))
    return path
