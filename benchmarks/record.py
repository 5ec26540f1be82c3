"""Record and load readings as a live test does, and compare with other recorders.

    python -m benchmarks.record [--json] [--peers-python PYTHON]

A row is one reading of 12 channels. For each, pumpbench gets what a session gives it on a tick:
`add_samples`, then `tick`. Each recorder runs in a process of its own, with imports outside the
timing and creating and closing the file inside. Recording includes building what is handed over
(12 samples, or a dictionary); "alone" leaves that out. Loading gives every value in memory, from
a warm cache, and is checked against what was recorded. `pumpbench_4` stamps the channels as four
instruments would, each with times of its own.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

NAMES = [f"channel_{number}" for number in range(12)]
OURS = ("pumpbench", "pumpbench_4")
ROOT = Path(__file__).resolve().parent.parent


class Messages:
    """The rows as a recorder takes them, built a block ahead so that building can be timed."""

    def __init__(self, times, rows):
        self._times, self._rows = times, rows
        self.figures = {"build_s": 0.0, "build_cpu_s": 0.0}

    def __call__(self, build):
        for first in range(0, len(self._rows), 25):
            wall, cpu = time.perf_counter(), time.process_time()
            part = slice(first, first + 25)
            block = list(map(build, self._times[part], self._rows[part]))
            self.figures["build_s"] += time.perf_counter() - wall
            self.figures["build_cpu_s"] += time.process_time() - cpu
            yield from block


def pumpbench(folder, instruments=1):
    import filelock  # noqa: F401
    import pandas  # noqa: F401

    from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, open_run
    from daq.stream import Sample

    path = folder / "run.h5"
    header = RunHeader(dict.fromkeys(NAMES, ChannelInfo("Pa", "bar")), simulated=True)
    delays = [number % instruments / 100 for number in range(len(NAMES))]

    def samples(moment, row):
        cells = zip(NAMES, delays, row, strict=True)
        return [Sample(name, moment + delay, value, value) for name, delay, value in cells]

    def record(messages):
        recorder = Recorder.create(path, header)
        for batch in messages(samples):
            recorder.add_samples(batch)
            recorder.tick()
        recorder.close(Ending.COMPLETED)

    def load():
        with open_run(path) as run:
            frame = run.frame()
        own_rows = [slice(number % instruments, None, instruments) for number in range(len(NAMES))]
        columns = (frame[name].to_numpy()[rows] for name, rows in zip(NAMES, own_rows, strict=True))
        return [frame.index[::instruments], *columns]

    return record, load


def pymeasure(folder):
    from pymeasure.experiment import Procedure, Results, Worker

    path, columns = str(folder / "run.csv"), ["time", *NAMES]

    class Rows(Procedure):
        DATA_COLUMNS = columns

        def execute(self):
            for results in self.source:
                self.emit("results", results)

    def record(messages):
        procedure = Rows()
        procedure.source = messages(lambda t, row: dict(zip(columns, (t, *row), strict=True)))
        Worker(Results(procedure, path)).run()

    def load():
        frame = Results.load(path, procedure_class=Rows).data
        return [frame[name] for name in columns]

    return record, load


def qcodes(folder):
    from qcodes import dataset

    dataset.initialise_or_create_database_at(folder / "run.db")
    measurement = dataset.Measurement(dataset.load_or_create_experiment("rows", "simulated"))
    measurement.register_custom_parameter("time")
    for name in NAMES:
        measurement.register_custom_parameter(name, setpoints=("time",))

    def record(messages):
        with measurement.run() as saver:
            for pairs in messages(lambda t, row: (("time", t), *zip(NAMES, row, strict=True))):
                saver.add_result(*pairs)

    def load():
        data = dataset.load_by_id(1).get_parameter_data()
        return [data[NAMES[0]]["time"], *(data[name][name] for name in NAMES)]

    return record, load


def bare_h5py(folder):
    """Blocks of 100 rows, never flushed: a crash loses all."""
    import h5py

    path, width = folder / "run.h5", 1 + len(NAMES)

    def record(messages):
        rows = messages(lambda moment, row: (moment, *row))
        with h5py.File(path, "x") as file:
            table = file.create_dataset("rows", (0, width), "f8", maxshape=(None, width))
            while block := list(islice(rows, 100)):
                table.resize(len(table) + len(block), axis=0)
                table[-len(block) :] = block

    def load():
        with h5py.File(path) as file:
            return file["rows"][:].T

    return record, load


RECORDERS = {
    "pumpbench": pumpbench,
    "pumpbench_4": partial(pumpbench, instruments=4),
    "pymeasure": pymeasure,
    "qcodes": qcodes,
    "h5py": bare_h5py,
}


@contextmanager
def timed(figures, name):
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    figures[f"{name}_s"] = time.perf_counter() - wall
    figures[f"{name}_cpu_s"] = time.process_time() - cpu


def measure(name, count):
    times = np.arange(count) / 10
    values = np.random.default_rng(1).normal(100, 10, (count, len(NAMES)))
    figures = {"rows": count}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            record, load = RECORDERS[name](Path(folder))
        except ModuleNotFoundError as error:
            return {"missing": error.name}
        messages = Messages(times.tolist(), values.tolist())
        with timed(figures, "record"):
            record(messages)
        with timed(figures, "load"):
            columns = load()
    # Text formats may round the last digit; ours must be exact.
    tolerance = 0 if name in OURS else 1e-12
    np.testing.assert_allclose(np.column_stack(columns), np.c_[times, values], rtol=tolerance)
    return figures | messages.figures | {"rows_per_s": count / figures["record_s"]}


def measure_apart(python, name, count):
    command = [python, "-m", "benchmarks.record", "--only", name, "--rows", str(count)]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def compare(arguments):
    trials = {name: [] for name in RECORDERS}
    # Taking turns spreads any other load on the machine over all of them.
    for _round in range(arguments.rounds):
        for name, results in trials.items():
            python = sys.executable if name in OURS else arguments.peers_python
            count = (
                min(arguments.rows, arguments.qcodes_rows) if name == "qcodes" else arguments.rows
            )
            results.append(measure_apart(python, name, count))
    report = {name: medians(results) for name, results in trials.items()}
    if "missing" not in (peer := report["pymeasure"]):
        for name in OURS:
            for clock in ("_s", "_cpu_s"):
                report |= ratios(report[name], peer, clock, f"{name}_vs_pymeasure")
    return report


def ratios(ours, peer, clock, title):
    """How many times as fast as the peer, by the wall clock or by CPU time."""
    record, build, load = (f"{part}{clock}" for part in ("record", "build", "load"))
    suffix = clock.removesuffix("_s")
    alone = (peer[record] - peer[build]) / (ours[record] - ours[build])
    return {
        f"{title}_record{suffix}": peer[record] / ours[record],
        f"{title}_record_alone{suffix}": alone,
        f"{title}_load{suffix}": peer[load] / ours[load],
    }


def medians(results):
    if "missing" in results[0]:
        return results[0]
    return {key: statistics.median(result[key] for result in results) for key in results[0]}


def show(report):
    for name, entry in report.items():
        if not isinstance(entry, dict):
            print(f"{name:44}{entry:.2f}")
        elif "missing" in entry:
            print(f"{name:20}not measured: {entry['missing']} is not installed")
        else:
            line = "{rows:>8,.0f} rows{rows_per_s:>10,.0f} rows/s   load {load_s:.3f} s"
            print(f"{name:20}{line.format(**entry)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--rows", type=int, default=200_000)
    parser.add_argument("--qcodes-rows", type=int, default=10_000, help="it slows as a run grows")
    parser.add_argument("--rounds", type=int, default=3, help="the median is reported")
    parser.add_argument("--peers-python", default=sys.executable, help="where the peers are")
    parser.add_argument("--only", choices=RECORDERS, help="one recorder, once, as JSON")
    arguments = parser.parse_args()
    if arguments.only:
        print(json.dumps(measure(arguments.only, arguments.rows)))
    elif arguments.json:
        print(json.dumps(compare(arguments), indent=2))
    else:
        show(compare(arguments))


if __name__ == "__main__":
    main()
