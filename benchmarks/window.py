"""The window: start-up, frames and latency under load, and opening and scrubbing a long run.

    python -m benchmarks.window [--seconds 20] [--hours 8] [--json]

It needs a display; with QT_QPA_PLATFORM=offscreen it paints into memory instead. Instruments are
simulated in this process, so their cost is included. Latency runs from a sample's time stamp to
the end of the first paint of the strip charts that holds it, so it leaves out the monitor's own.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from daq.bench import parse_bench
from daq.examples import example_folder
from daq.plan import load_plan
from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, open_run
from daq.session import start_session
from daq.stream import Capture, RealClock, Series
from gui.common import tasks
from gui.common.preferences import Preferences
from gui.shell.threads import share_interpreter
from gui.shell.window import MainWindow

SIZE = (1366, 697)
CHANNELS = 16
RATE = 100
#: Recorded before the measurement begins, so that the strip charts are full.
FILL_SECONDS = 60
_START_UP = """
import os, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from gui.common import preferences
from gui.shell import launch, start_page

preferences.default_path = lambda: Path(sys.argv[1])
def painted(page, event):
    QTimer.singleShot(0, lambda: (print(flush=True), os._exit(0)))
start_page.StartPage.paintEvent = painted
launch.launch([])
"""


class JumpingClock(RealClock):
    """Real time, but for the jumps that fill the charts."""

    skipped = 0.0

    def now(self):
        return super().now() + self.skipped


def wide_bench(rate):
    """The demonstration's eleven channels, and enough spare ones."""
    text = (example_folder("demo") / "bench.toml").read_text(encoding="utf-8")
    text = text.replace('\nport = "', f'\ninterval = "{1 / rate} s"\nport = "')
    for number in range(2, 2 + CHANNELS - len(parse_bench(text).live_channels)):
        text += f'\n[channels.spare_{number}]\nsource = "loops.current{number}"\n'
    return parse_bench(text)


def spin(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(seconds * 1000), loop.quit)
    loop.exec()


def spin_until(condition):
    while not condition():
        spin(0.002)


def after_paint(widget, note):
    paint = widget.paintEvent

    def noted(event):
        paint(event)
        note()

    widget.paintEvent = noted


def peak_memory_mb():
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def start_up(folder):
    """From starting Python to the Start page's first paint; the median of five."""
    times = []
    for _ in range(5):
        began = time.perf_counter()
        command = [sys.executable, "-c", _START_UP, str(folder / "start.json")]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout.readline()
            times.append(time.perf_counter() - began)
    return {"start_up_s": statistics.median(times)}


def live(window, folder, seconds):
    bench, clock, path = wide_bench(RATE), JumpingClock(), folder / "live.h5"
    plan = load_plan(example_folder("demo") / "plan.toml")
    session = start_session(bench, plan, path, simulate=True, clock=clock)
    window.show_test(session, autopilot=True)
    dashboard, frames = window.test.dashboard, []
    while clock.skipped < FILL_SECONDS:
        clock.skipped += 2
        spin_until(lambda: clock.now() - session.view.time < 0.1)
    dashboard.tabs.setCurrentWidget(dashboard.strips)
    spin(1)

    def note():
        frames.append((clock.now(), min(lane.newest for lane in dashboard.strips.lanes)))

    after_paint(dashboard.strips, note)
    cpu = time.process_time()
    spin(seconds)
    cpu = time.process_time() - cpu
    painted, newest = np.array(frames).T
    window.shut_down()
    with open_run(path) as run:
        stamps = [run.series(channel.name).time for channel in bench.live_channels]
    shown = stamps[0][(stamps[0] > newest[0]) & (stamps[0] <= newest[-1])]
    delays = painted[newest.searchsorted(shown)] - shown
    return {
        "channels": len(stamps),
        "frames_per_s": (len(np.unique(newest)) - 1) / (painted[-1] - painted[0]),
        "sample_to_screen_p50_ms": 1000 * np.median(delays),
        "sample_to_screen_p99_ms": 1000 * np.percentile(delays, 99),
        "cores_used": cpu / seconds,
        "samples": sum(map(len, stamps)),
        "dropped_samples": sum(round((t[-1] - t[0]) * RATE) + 1 - len(t) for t in stamps),
        "peak_memory_mb": peak_memory_mb(),
    }


def write_long_run(path, hours):
    """16 channels at 10 Hz, and 180 points."""
    bench, noise = wide_bench(10), np.random.default_rng(0)
    times = np.arange(round(hours * 36_000)) / 10
    infos = {c.name: ChannelInfo(str(c.kind), c.raw_unit.symbol) for c in bench.live_channels}
    with start_session(bench, None, path, simulate=True) as session:
        session.simulation.rig.running, session.simulation.rig.valve = True, 0.4
        time.sleep(2)
        levels = {name: session.simulation.display(name) for name in infos}
    header = RunHeader(infos, bench.text, simulated=True)
    recorder = Recorder.create(path, header, force=True)
    for channel in bench.live_channels:
        raw = levels[channel.name] * (1 + 0.002 * noise.standard_normal(len(times)))
        quality = np.zeros(len(times), np.uint8)
        recorder.add_series(channel.name, Series(times, channel.calibrate(raw), raw, quality))
    for number, end in enumerate(np.linspace(20, times[-1], 180), 1):
        recorder.add_event(Capture(number, end - 10, end).to_event(end))
    recorder.close(Ending.COMPLETED)


def long_run(window, folder, hours):
    path, painted = folder / "long.h5", []
    write_long_run(path, hours)
    began = time.perf_counter()
    window.flows.open_run(path, "replay")
    spin_until(lambda: window.replay)
    window.repaint()
    figures = {"long_run_first_picture_s": time.perf_counter() - began}
    spin_until(lambda: not tasks.busy())
    figures["long_run_all_drawn_s"] = time.perf_counter() - began
    page, seeks = window.replay, []
    page.dashboard.tabs.setCurrentWidget(page.dashboard.strips)
    spin(0.2)
    after_paint(
        page.dashboard.strips, lambda: painted.append((page.replay.view.time, time.perf_counter()))
    )
    for moment in np.random.default_rng(1).uniform(60, page.replay.duration, 100):
        began = time.perf_counter()
        page.timeline.sought.emit(moment)
        spin_until(lambda moment=moment: painted and painted[-1][0] == moment)
        seeks.append(painted[-1][1] - began)
    window.shut_down()
    return figures | {
        "seek_p50_ms": 1000 * np.median(seeks),
        "seek_p99_ms": 1000 * np.percentile(seeks, 99),
        "peak_memory_with_long_run_mb": peak_memory_mb(),
    }


def in_window(measure, folder, amount):
    window = MainWindow(Preferences(folder / f"{measure.__name__}.json"))
    window.resize(*SIZE)
    window.show()
    spin_until(lambda: not tasks.busy())
    figures = measure(window, folder, amount)
    spin_until(lambda: not tasks.busy())
    window.hide()
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--hours", type=float, default=8)
    parser.add_argument("--json", action="store_true")
    options = parser.parse_args()
    app = QApplication([])
    share_interpreter(app)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        figures = start_up(folder) | in_window(live, folder, options.seconds)
        figures |= in_window(long_run, folder, options.hours)
    figures = {name: round(value, 2) for name, value in figures.items()}
    figures["platform"] = app.platformName()
    lines = (f"{name}: {value}" for name, value in figures.items())
    print(json.dumps(figures, indent=1) if options.json else "\n".join(lines))


if __name__ == "__main__":
    main()
