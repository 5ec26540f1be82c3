"""Draw the manual's pictures: the Test screen, a test's summary, and page 1 of a report.

python tools/pictures.py
"""

import io
import os
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from PySide6.QtWidgets import QApplication

from daq.bench import load_bench, parse_bench
from daq.cli.terminal_test import conduct_unattended
from daq.examples import example_folder, example_text
from daq.export import export_results
from daq.export.preview import page_picture
from daq.i18n import using_language
from daq.plan import load_plan, parse_plan
from daq.results import load_results
from daq.session import Autopilot, Session, start_session
from daq.stream import ManualClock
from gui.common import tasks
from gui.common.preferences import Preferences
from gui.shell.window import MainWindow

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "pictures"
PICTURES = {"en": "test-screen.png", "pt_BR": "tela-de-ensaio.png"}
SIZE = (1366, 768)
REPORT_WIDTH = 760
POINTS = 20


def run_until(session: Session, done: Callable[[], bool], pilot: Autopilot | None = None) -> None:
    while not done():
        session.clock.sleep(0.5)
        session.tick()
        if pilot:
            pilot.act()


def half_done(folder: Path) -> Session:
    """Stopped short of the next flow, so that the gauge shows which way to turn."""
    bench = parse_bench(example_text("demo", "bench.toml"))
    plan = parse_plan(example_text("demo", "plan.toml"))
    session = start_session(bench, plan, folder / "demo.h5", simulate=True, clock=ManualClock())
    pilot = Autopilot(session)
    run_until(session, lambda: len(session.view.points) == POINTS - 1, pilot)
    assert session.simulation and session.procedure.prompt.step
    session.simulation.reach(session.procedure.prompt.step)
    run_until(session, lambda: len(session.view.points) == POINTS)
    session.simulation.rig.valve *= 0.85
    end = session.view.time + 8
    run_until(session, lambda: session.view.time >= end)
    return session


def show_test(window: MainWindow, folder: Path) -> None:
    window.show_test(half_done(folder))


def show_summary(window: MainWindow, folder: Path) -> None:
    typed = example_folder("typed")
    bench, plan = load_bench(typed / "bench.toml"), load_plan(typed / "plan.toml")
    session = start_session(bench, plan, folder / "typed.h5", simulate=True, clock=ManualClock())
    Autopilot(session).run()
    session.close()
    window.flows.open_run(session.path)


def draw(
    language: str, folder: Path, target: Path, show: Callable[[MainWindow, Path], None] = show_test
) -> None:
    preferences = Preferences(folder / "window.json")
    preferences.language, preferences.theme, preferences.sound = language, "light", False
    window = MainWindow(preferences)
    window.resize(*SIZE)
    window.show()
    show(window, folder)
    frames = 0
    while frames < 20 or tasks.busy():
        QApplication.processEvents()
        time.sleep(0.025)
        frames += 1
    window.grab().save(str(folder / "whole.png"))
    window.shut_down()
    window.hide()
    with Image.open(folder / "whole.png") as whole:
        few = whole.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3)
        few.save(target, optimize=True)


def draw_report(folder: Path, target: Path) -> None:
    """Page 1 of the demonstration's report."""
    demo, report = example_folder("demo"), folder / "report.pdf"
    bench, plan = load_bench(demo / "bench.toml"), load_plan(demo / "plan.toml")
    run = folder / "demo.h5"
    with using_language("en"):
        session = start_session(bench, plan, run, simulate=True, clock=ManualClock())
        conduct_unattended(session, [], brief=True)
        export_results(load_results(run), report)
    with Image.open(io.BytesIO(page_picture(report.read_bytes(), 0, REPORT_WIDTH))) as page:
        page.quantize(96, Image.Quantize.MAXCOVERAGE, kmeans=3).save(target, optimize=True)


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication(["pumpbench"])
    FOLDER.mkdir(exist_ok=True)
    for language, name in PICTURES.items():
        with TemporaryDirectory() as folder:
            draw(language, Path(folder), FOLDER / name)
    with TemporaryDirectory() as folder:
        draw("en", Path(folder), FOLDER / "results.png", show_summary)
    with TemporaryDirectory() as folder:
        draw_report(Path(folder), FOLDER / "report.png")
    app.shutdown()


if __name__ == "__main__":
    main()
