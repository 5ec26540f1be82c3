"""Import a long simulated log, and compare with `pandas.read_csv` on the same file.

    python -m benchmarks.import_log [--rows 1000000] [--rounds 1] [--forms plain brazilian]

`pumpbench import` is timed as a whole process: starting, reading, finding the steady points and
writing the run. Of pandas only the call is timed, without starting Python or importing it, and
it is told the separator, the decimal mark and the encoding; it leaves the times as text. Every
stored value and time is then checked against what was written. Needs Linux or macOS.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HOLD = 600
#: Each channel's factor to SI, and its decimals.
CHANNELS = {
    "flow": (1 / 3600, 2),
    "suction_pressure": (1e5, 3),
    "discharge_pressure": (1e5, 3),
    "active_power": (1e3, 3),
    "speed": (1, 1),
}
FORMS = {
    "plain": {"sep": ",", "decimal": ".", "encoding": "utf-8"},
    "brazilian": {"sep": ";", "decimal": ",", "encoding": "cp1252"},
}
HEADERS = {
    "plain": "Time,Flow (m3/h),Suction (bar),Discharge (bar),Active power (kW),Speed (rpm)",
    "brazilian": "Data;Hora;Vazão (m³/h);Sucção (bar);Recalque (bar);Pot. ativa (kW);Rotação (rpm)",
}


def readings(rows):
    """Five valve positions in turn, each held for `HOLD` seconds."""
    import numpy as np

    noise = np.random.default_rng(1).normal
    flow = 10.0 + 10 * (np.arange(rows) // HOLD % 5)
    true = [flow, np.full(rows, -0.12), 4 - flow**2 / 1500, 3 + flow / 12, np.full(rows, 3500.0)]
    return {
        name: (values * noise(1, 0.002, rows)).round(decimals)
        for (name, (_factor, decimals)), values in zip(CHANNELS.items(), true, strict=True)
    }


def write(path, form, rows):
    import numpy as np

    moments = (np.datetime64("2024-03-13T08:00:00") + np.arange(rows)).astype(str).tolist()
    numbers = ",".join(f"%.{decimals}f" for _factor, decimals in CHANNELS.values())
    columns = [values.tolist() for values in readings(rows).values()]
    ending = "\n" if form == "plain" else "\r\n"
    with Path(path).open("w", encoding=FORMS[form]["encoding"], newline=ending) as file:
        file.write(HEADERS[form] + "\n")
        for at, values in zip(moments, zip(*columns, strict=True), strict=True):
            text = numbers % values
            if form == "plain":
                file.write(f"{at[:10]} {at[11:]},{text}\n")
            else:
                text = text.replace(",", ";").replace(".", ",")
                file.write(f"{at[8:10]}/{at[5:7]}/{at[:4]};{at[11:]};{text}\n")


def check(path, rows):
    import numpy as np

    from daq.runs import open_run

    with open_run(Path(path)) as run:
        for name, values in readings(rows).items():
            series = run.series(name)
            np.testing.assert_array_equal(series.time, np.arange(rows))
            np.testing.assert_allclose(series.value, values * CHANNELS[name][0], rtol=1e-12)


def time_pandas(path, form):
    import pandas as pd

    start = time.process_time()
    pd.read_csv(path, **FORMS[form])
    print(time.process_time() - start)


def apart(function, *arguments):
    """In a process of its own: a child's peak memory starts from its parent's."""
    code = f"from benchmarks.import_log import *; {function.__name__}{arguments!r}"
    return subprocess.run([sys.executable, "-c", code], check=True, stdout=subprocess.PIPE).stdout


def pumpbench(*words):
    """CPU seconds, peak memory in MB, and the exit code."""
    command = [sys.executable, "-m", "daq.cli", *words]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _pid, status, usage = os.wait4(child.pid, 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return usage.ru_utime + usage.ru_stime, peak, os.waitstatus_to_exitcode(status)


def measure(folder, form, rows, rounds):
    log, run = str(folder / f"{form}.csv"), str(folder / f"{form}.h5")
    apart(write, log, form, rows)
    theirs, ours, peaks = [], [], []
    for _round in range(rounds):
        theirs.append(float(apart(time_pandas, log, form)))
        seconds, peak, code = pumpbench("import", log, "--out", run, "--force")
        assert code == 0, "the import failed"
        ours.append(seconds)
        peaks.append(peak)
    apart(check, run, rows)
    refusal, _peak, code = pumpbench("analyze", log)
    assert code == 2, "analyze did not refuse the log"
    mine, other = statistics.median(ours), statistics.median(theirs)
    print(
        f"{form}: {Path(log).stat().st_size / 1e6:.0f} MB; import {mine:.2f} s, "
        f"pandas {other:.2f} s, ratio {mine / other:.1f}; peak {max(peaks):.0f} MB; "
        f"analyze answers in {refusal:.2f} s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=list(FORMS))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for form in arguments.forms:
            measure(Path(folder), form, arguments.rows, arguments.rounds)


if __name__ == "__main__":
    main()
