"""The window's memory over one long simulated recording, and over many short tests in a row.

    python -m benchmarks.window_memory [--hours 8] [--short-runs 200]

16 channels at 10 Hz, on a clock that jumps. Each short test takes two points, and is then opened
in Replay and Results. It needs psutil, and a display or QT_QPA_PLATFORM=offscreen. Prints JSON.
"""

import argparse
import json
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

from benchmarks.endurance import memory_mb, peak_memory_mb
from benchmarks.window import JumpingClock, in_window, spin, spin_until, wide_bench
from daq.plan import parse_plan
from daq.session import Autopilot, start_session
from daq.stream import ManualClock
from gui.common import tasks
from gui.shell.threads import share_interpreter

RATE = 10
JUMP = 10.0
TWO_POINTS = 'zeroing = false\n[[sweeps]]\nflows = ["80 m3/h", "40 m3/h"]'


def long_recording(window, folder, hours):
    clock, memory = JumpingClock(), []
    session = start_session(wide_bench(RATE), None, folder / "long.h5", simulate=True, clock=clock)
    session.simulation.rig.running = True
    window.show_test(session)
    dashboard = window.test.dashboard
    dashboard.tabs.setCurrentWidget(dashboard.strips)
    for tenth in range(1, 11):
        while clock.now() < hours * 360 * tenth:
            clock.skipped += JUMP
            spin_until(lambda: clock.now() - session.view.time < JUMP / 2)
        memory.append(memory_mb())
    window.shut_down()
    return {"long_run_memory_mb_by_tenth": memory, "long_run_peak_mb": peak_memory_mb()}


def short_test(window, path):
    bench, plan = wide_bench(RATE), parse_plan(TWO_POINTS)
    window.show_test(start_session(bench, plan, path, simulate=True, clock=ManualClock()))
    flown = window.test.conductor.worker.call(lambda session: Autopilot(session).run())
    spin_until(flown.done)
    spin(0.1)
    window.test.finish()
    spin_until(lambda: window.page == "results" and not tasks.busy())
    assert window.replay.replay.path == path and len(window.replay.replay.results.points) == 2
    window.go_to("replay")
    spin(0.1)
    window.close_run()


def short_tests(window, folder, count):
    memory = []
    for number in range(count):
        short_test(window, folder / f"short_{number}.h5")
        memory.append(memory_mb())
    step = max(1, count // 10)
    return {"short_runs_memory_mb_by_tenth": memory[step - 1 :: step], "peak_mb": peak_memory_mb()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=8)
    parser.add_argument("--short-runs", type=int, default=200)
    options = parser.parse_args()
    app = QApplication([])
    share_interpreter(app)
    with tempfile.TemporaryDirectory() as scratch:
        figures = in_window(long_recording, Path(scratch), options.hours)
        figures |= in_window(short_tests, Path(scratch), options.short_runs)
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
