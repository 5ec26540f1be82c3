"""The cost of `pumpbench analyze` on 100 and on 10,000 points: python -m benchmarks.scale

Each is the whole command in a process of its own, as a user runs it, on a simulated table of four
frequencies. The cost is CPU time. It fails if 10,000 points cost over 8 times as much as 100, or
take over 400 MB. It needs `os.wait4`, which Windows lacks.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

FEW, MANY = 100, 10_000
MOST_RATIO, MOST_MEGABYTES = 8, 400
BENCH = """
[motor]
rated_power = "22 kW"
rated_speed = "1770 rpm"
efficiency = { 50 = 0.920, 75 = 0.929, 100 = 0.930 }
[drive]
model = "simulated"
[channels]
flow = { unit = "m3/h", accuracy = "0.5 % of reading" }
head = { unit = "m", accuracy = "0.3 % of reading" }
active_power = { unit = "kW", accuracy = "0.5 % of reading" }
speed = { unit = "rpm", accuracy = "1 rpm" }
"""


def write_table(path, count):
    random = np.random.default_rng(0)
    frequency = np.repeat([60, 50, 40, 30], count // 4)
    share, ratio = np.tile(np.linspace(0, 1, count // 4), 4), frequency / 60
    flow, head, power = random.normal(1, 0.003, (3, count)) * [
        130 * share * ratio,
        (64 - 22 * share**2) * ratio**2,
        (8.7 + 14.5 * share - 2.2 * share**2) * ratio**3 + 0.75,
    ]
    speed = random.normal(30 * frequency - (11 + 16 * share) * ratio**2, 1)
    heading = "Frequency (Hz),Flow (m3/h),Head (m),Speed (rpm),Active power (kW)"
    rows = np.column_stack([frequency, flow, head, speed, power])
    np.savetxt(path, rows, "%.6g", ",", header=heading, comments="")


def cost(folder, count, options):
    """CPU seconds, and the peak of resident memory in MB."""
    table, bench = folder / f"{count}.csv", folder / "bench.toml"
    write_table(table, count)
    bench.write_text(BENCH, encoding="utf-8")
    command = [sys.executable, "-m", "daq.cli", "analyze", table, "--bench", bench, *options]
    with (folder / "output").open("wb") as output:
        child = subprocess.Popen(command, stdout=output, stderr=output)
        _pid, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        sys.exit((folder / "output").read_text(encoding="utf-8")[-2000:])
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, peak / 1e6


def main():
    met = True
    with tempfile.TemporaryDirectory() as name:
        for options in ([], ["--json"]):
            # The least of two, since the first may compile the modules.
            few = min(cost(Path(name), FEW, options)[0] for _ in range(2))
            many, megabytes = cost(Path(name), MANY, options)
            met &= many <= MOST_RATIO * few and megabytes <= MOST_MEGABYTES
            print(
                f"{' '.join(['analyze', *options])}: {FEW} points {few:.1f} s, {MANY} points "
                f"{many:.1f} s, {many / few:.1f} times, {megabytes:.0f} MB",
                flush=True,
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
