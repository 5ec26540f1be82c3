import re
from threading import current_thread, main_thread

import pytest
from PySide6.QtWidgets import QApplication

from daq.bench import load_bench, loading
from daq.examples import EXAMPLES, example_folder
from gui.setup.saving import named_bench
from tests.gui.actions import buttons, words
from tests.gui.setup.forms import fill, go, press, retype, section, tick


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_is_saved_byte_for_byte_and_keeps_its_comments(page, answers, tmp_path, example):
    page.new(example)
    for position in range(page.guide.list.count()):
        page.guide.go(position)
    answers.path(tmp_path / "bench.toml")
    press(page, "Save")
    for name in ("bench.toml", "plan.toml"):
        assert (tmp_path / name).read_bytes() == (example_folder(example) / name).read_bytes()
    before = page.editing.bench.text
    go(page, "Pressure taps")
    fill(page, "Height difference, Δz", "0,42")
    press(page, "Save")
    after = load_bench(tmp_path / "bench.toml")
    assert after.setup.taps.height_difference == 0.42
    assert re.findall("#.*", after.text) == re.findall("#.*", before)


def test_leaving_asks_only_if_something_would_be_lost(page, answers, tmp_path):
    assert page.confirm_leave()
    go(page, "Site and water")
    fill(page, "Name of the bench", "Mine")
    answers.press("Cancel")
    assert not page.confirm_leave()
    answers.press("Save")
    answers.path(None)
    assert not page.confirm_leave()
    answers.press("Don't save")
    assert page.confirm_leave()
    answers.press("Save")
    answers.path(tmp_path / "mine.toml")
    assert page.confirm_leave()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mine-plan.toml", "mine.toml"]


def test_a_failed_save_is_reported_and_nothing_is_lost(page, answers, tmp_path):
    go(page, "Site and water")
    fill(page, "Name of the bench", "Mine")
    (tmp_path / "file").touch()
    answers.path(tmp_path / "file" / "bench.toml")
    answers.press("OK")
    assert not page.save()
    assert "bench.toml" in answers.seen[-1]
    assert page.editing.bench.changed


def test_starting_replaces_no_file_unasked(page, start, answers, tmp_path):
    for name in ("plan.toml", "old.h5"):
        (tmp_path / name).write_text("theirs", encoding="utf-8")
    page.new("typed")
    go(page, "Review and start")
    retype(section(page).name, "old")
    answers.press("Cancel")
    assert start() is None
    answers.press("Replace")
    request = start()
    assert (request.run_path, request.force) == (tmp_path / "old.h5", True)
    assert (tmp_path / "plan.toml").read_text(encoding="utf-8") == "theirs"
    assert (tmp_path / "bench_2-plan.toml").exists()


def test_another_plan_or_none(page, start, answers):
    page.open(example_folder("set2") / "bench.toml")
    tick(page, "Save the bench")
    assert len(start().plan.steps) == 180
    go(page, "Plan")
    answers.path(example_folder("set2") / "npsh-plan.toml")
    press(page, "Open another plan")
    assert start().plan.name == "NPSH3 at three flows"
    tick(page, "Only record")
    assert start().plan is None


def test_an_empty_bench_cannot_start_and_leads_to_the_readings(page):
    go(page, "Review and start")
    assert "no channels yet" in words(page)
    assert not buttons(page, "Start the test")[0].isEnabled()
    press(page, "Show me")
    assert section(page).title == "Readings"


def test_a_catalogue_file_is_read_off_the_windows_thread(page, start, tmp_path, monkeypatch):
    threads, read = set(), loading.read_limited
    monkeypatch.setattr(
        loading, "read_limited", lambda *given: threads.add(current_thread()) or read(*given)
    )
    (tmp_path / "c.csv").write_text("Flow (m3/h),Head (m)\n0,32\n5,30\n10,25\n", encoding="utf-8")
    bench = '[pump]\nrated_speed = "3500 rpm"\ncatalogue.points = "c.csv"\n'
    (tmp_path / "b.toml").write_text(bench + '[channels.flow]\nunit = "L/s"\n', encoding="utf-8")
    page.open(tmp_path / "b.toml")
    assert [head for _flow, head in start().bench.setup.pump.catalogue.head_points] == [32, 30, 25]
    assert threads and main_thread() not in threads


def test_other_units_keep_the_choices_for_the_start(page, start, preferences, answers, tmp_path):
    page.new("typed")
    go(page, "Review and start")
    tick(page, "Simulated")
    tick(page, "Save the bench")
    retype(section(page).operator, "Ana")
    answers.path(tmp_path / "elsewhere" / "mine.h5")
    press(page, "Browse")
    preferences.choose_units({"flow": "L/s"})
    QApplication.processEvents()
    request = start()
    assert (request.simulate, request.about) == (True, {"operator": "Ana"})
    assert request.run_path == tmp_path / "elsewhere" / "mine.h5"
    assert not list(tmp_path.rglob("*.toml"))


def test_the_file_suggested_for_a_bench_has_its_name(tmp_path):
    assert named_bench(tmp_path, "Bancada Hidráulica 1/2").name == "bancada-hidráulica-1-2.toml"
    assert named_bench(tmp_path, " / ").name == "bench.toml"
    (tmp_path / "b1.toml").touch()
    assert named_bench(tmp_path, "B1").name == "b1_2.toml"
