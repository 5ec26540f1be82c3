"""What must, and must not, pass from what the window showed to what it shows next."""

import pytest

from daq.bench import parse_bench
from daq.plan import parse_plan
from daq.session import Autopilot
from daq.study import Model
from gui.results import reading
from gui.setup import StartRequest
from tests.daq.rigs import DEMO, NO_ZEROS, THREE_FLOWS
from tests.gui.actions import click
from tests.gui.results.pump import enter, go, pick, write_table


def open_table(operator, answers, path, action="Open", rows=""):
    def reply(dialog):
        operator.settle()
        if rows:
            enter(dialog.rows, rows)
            operator.settle()
        click(dialog, action)
        operator.settle()

    answers.replies.insert(0, reply)
    operator.click("Start")
    operator.window.flows.open_path(path)
    operator.settle()


def make_choices(operator):
    page = operator.window.results
    page.points.fit_asked.emit([2], True)
    operator.settle()
    pick(page.options.grade, "Small pumps")
    enter(page.options.diameter.edit, "140")
    operator.settle()
    assert choices(operator) == ({2}, "small", 0.14)


def choices(operator):
    page = operator.window.results
    options, points = page.options.whole(), page.reviser.results.points
    return (
        {point.number for point in points if point.always_fitted},
        options.grade,
        options.diameter,
    )


def test_another_part_of_the_same_table_starts_with_no_choices(operator, answers, tmp_path):
    table = write_table(tmp_path / "pumps.csv")
    open_table(operator, answers, table, rows="2-4")
    make_choices(operator)
    open_table(operator, answers, table, rows="5-7")
    assert choices(operator) == (set(), None, None)


def test_a_test_that_replaces_a_file_starts_with_no_choices(operator):
    def run_a_test():
        bench, plan = parse_bench(DEMO), parse_plan(NO_ZEROS + THREE_FLOWS)
        operator.window.flows.start(StartRequest(bench, plan, operator.path, True, {}, True))
        operator.settle()
        operator.on_rig(lambda session: Autopilot(session).run())
        operator.click("Finish")

    run_a_test()
    make_choices(operator)
    run_a_test()
    assert choices(operator) == (set(), None, None)


def test_another_language_keeps_the_choices(operator, answers, preferences, tmp_path):
    open_table(operator, answers, write_table(tmp_path / "pump.csv"))
    make_choices(operator)
    pick(operator.window.results.options.model, "Power law")
    operator.settle()
    preferences.language = "pt_BR"
    operator.settle()
    assert choices(operator) == ({2}, "small", 0.14)
    assert operator.window.results.options.whole().model is Model.POWER_LAW


def test_another_language_keeps_the_inputs_of_a_study(operator, answers, preferences, tmp_path):
    open_table(operator, answers, write_table(tmp_path / "pump.csv"))
    go(operator.window.results, "Compare tests")
    panel = operator.window.results.panels["compare"]
    answers.path(write_table(tmp_path / "worn.csv", wear=0.9))
    answers.act(lambda dialog: (operator.settle(), click(dialog, "Open"), operator.settle()))
    operator.click("Add…")
    pick(panel.reference, "The first added")
    enter(panel.flow.edit, "18")
    operator.settle()
    preferences.language = "pt_BR"
    operator.settle()
    panel = operator.window.results.panels["compare"]
    assert [test.name for test in panel.others.tests] == ["worn"]
    assert (panel.reference.value, panel.flow.value()) == (False, pytest.approx(18 / 3600))


def test_a_run_is_closed_before_an_import_replaces_it(operator, answers, tmp_path, monkeypatch):
    """Windows cannot replace a file that is open."""
    log, shown, real = tmp_path / "log.csv", [], reading.import_log
    rows = [f"{t},{10 if t < 60 else 20},{39 if t < 60 else 36}" for t in range(120)]
    log.write_text("\n".join(["Time (s),Flow (m3/h),Head (m)", *rows]), encoding="utf-8")

    def import_log(*given, **options):
        shown.append(operator.window.replay)
        return real(*given, **options)

    monkeypatch.setattr(reading, "import_log", import_log)
    for _time in range(2):
        answers.path(tmp_path / "log.h5")
        answers.press("OK")
        open_table(operator, answers, log, "Import")
    assert shown == [None, None]
    assert len(operator.window.replay.replay.results.points) == 2
