import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from daq.bench import load_bench, parse_bench
from daq.examples import example_folder
from daq.i18n import set_language
from daq.plan import load_plan
from daq.runs import ChannelInfo, RunHeader
from gui.setup import edit_bench
from gui.setup.sketch import TapsSketch
from tests.gui.actions import buttons, words
from tests.gui.layout_checks import SMALL_PAGE, layout_faults
from tests.gui.setup.forms import (
    add,
    cell,
    choose,
    fill,
    go,
    press,
    retype,
    section,
    tick,
)

PASTED = "Vazão (m³/h)\tHMT (m)\tRendimento (%)\r\n0\t32\t0\r\n5\t30,5\t45\r\n10\t25\t62\r\n"


def test_from_an_empty_bench_to_a_started_test(page, start, answers, qtbot, tmp_path):
    go(page, "Site and water")
    fill(page, "Name of the bench", "Bancada 1")
    fill(page, "Water temperature", "22,5")
    press(page, "Next")
    fill(page, "Rated speed", "3500")
    QApplication.clipboard().setText(PASTED)
    press(page, "Paste")
    qtbot.waitUntil(lambda: "Read 3 points of head and 3 of eff" in words(page), timeout=60_000)
    press(page, "Next")
    fill(page, "Rated power", "2", "cv")
    fill(page, "At 75 % load", "81,5")
    press(page, "Next")
    choose(page, "What the suction gauge reads", "Vacuum")
    fill(page, "Suction bore, D1", "1.5", "in")
    fill(page, "Height difference, Δz", "-25", "cm")
    go(page, "Channels")
    for name, unit in (("Flow", "L/s"), ("Suction pressure", "mmHg"), ("Active power", "W")):
        add(page, name)
        choose(page, "Read in", unit)
    add(page, "Discharge pressure")
    choose(page, "Read in", "kgf/cm²")
    fill(page, "Accuracy", "1 % of scale")
    fill(page, "Full scale", "4")
    go(page, "Plan")
    choose(page, "Speed", "Set the drive's")
    fill(page, "Frequencies", "60; 52,5")
    choose(page, "Valve", "Preset flows")

    def space_evenly(dialog):
        retype(dialog.findChild(QLineEdit), "10,5")
        press(dialog, "Use")

    answers.act(space_evenly)
    press(cell(page, "Flows"), "Evenly")
    qtbot.waitUntil(lambda: "Steps: 16" in words(page))
    go(page, "Review and start")
    qtbot.waitUntil(lambda: "✓ Overall efficiency" in words(page), timeout=60_000)
    assert "the bench has no drive" in words(page)
    retype(section(page).operator, "Ana")
    tick(page, "Simulated")

    request = start()
    setup = request.bench.setup
    assert setup.temperature == 22.5
    assert setup.pump.catalogue.head_points[1] == pytest.approx((5 / 3600, 30.5))
    assert setup.motor.rated_power == pytest.approx(1471, abs=0.01)
    assert setup.motor.efficiency[0] == pytest.approx((0.75, 0.815))
    assert setup.taps.suction_reference == "vacuum"
    assert (setup.taps.suction_bore, setup.taps.height_difference) == pytest.approx((0.0381, -0.25))
    assert request.bench.channels["discharge_pressure"].absolute_error == pytest.approx(3922.66)
    assert [step.flow * 3600 for step in request.plan.steps[8:]] == pytest.approx(
        [10.5, 9, 7.5, 6, 4.5, 3, 1.5, 0]
    )
    assert request.plan.steps[8].frequency == 52.5
    assert (request.simulate, request.force, request.about) == (True, False, {"operator": "Ana"})
    assert request.run_path.name.endswith("-Bancada-1-simulated.h5")
    assert load_bench(tmp_path / "bench.toml").text == request.bench.text
    assert load_plan(tmp_path / "plan.toml").steps == request.plan.steps
    assert page.confirm_leave()


def test_an_error_shows_at_its_field_until_it_is_mended(page, qtbot):
    page.new("typed")
    go(page, "Motor")
    fill(page, "Rated speed", "3.450")
    qtbot.waitUntil(lambda: "could be 3.45 or 3450" in words(cell(page, "Rated speed")))
    go(page, "Review and start")
    assert not buttons(page, "Start the test")[0].isEnabled()
    press(page, "Show me")
    assert "✕  Motor" in page.guide.list.currentItem().text()
    fill(page, "Rated speed", "3450")
    qtbot.waitUntil(lambda: "✕" not in words(page))
    assert not page.editing.bench.changed


def test_a_misspelled_key_can_be_removed_without_a_text_editor(page, answers, tmp_path):
    (tmp_path / "bench.toml").write_text('[taps]\nsuction_bor = "4 in"\n', encoding="utf-8")
    page.open(tmp_path / "bench.toml")
    QApplication.processEvents()
    assert "did you mean “Suction bore, D1”?" in words(page)
    answers.press("Remove")
    press(page, "Remove")
    assert page.editing.bench.parsed


def test_tables_of_the_wrong_shape_can_be_mended(page, answers, tmp_path):
    (tmp_path / "bench.toml").write_text("[motor]\nefficiency = [0.8, 0.9]\n", encoding="utf-8")
    (tmp_path / "plan.toml").write_text("[sweeps]\npositions = 3\n", encoding="utf-8")
    page.open(tmp_path / "bench.toml")
    fill(page, "At 100 % load", "90")
    go(page, "Plan")
    press(page, "Add a sweep")
    assert page.editing.bench.parsed.sections.motor.efficiency == {100: 0.9}
    assert page.editing.plan.parsed


@pytest.mark.parametrize(
    ("kind", "entered", "raw", "litres_per_second"),
    [
        ("4–20", {"At 4 mA": "0", "At 20 mA": "72"}, 12, 10),
        ("Straight", {"Slope": "3,6", "Offset": "7,2"}, 3, 5),
        ("Polynomial", {"Coefficients": "0; 1,8; 0,9"}, 2, 2),
        ("Power law", {"Coefficient": "3.6", "Exponent": "0,5"}, 16, 4),
        ("Table", {"Calibration points": "0; 0\n2,5; 36"}, 1.25, 5),
        ("Pulses", {"Pulses": "7,5"}, 15, 2),
        ("Tank", {"Volume filled": "200 L"}, 40, 5),
    ],
)
def test_every_calibration_can_be_entered(page, kind, entered, raw, litres_per_second):
    go(page, "Channels")
    add(page, "Flow")
    choose(page, "Calibration", kind)
    if kind not in ("4–20", "Pulses", "Tank"):
        choose(page, "Read in", "V")
    for label, text in entered.items():
        fill(page, label, text)
    if kind == "Pulses":
        choose(page, "For each", "L")
    flow = parse_bench(page.editing.bench.text).channels["flow"]
    assert flow.value_of(raw) == pytest.approx(litres_per_second / 1000)


def test_the_sketch_follows_the_heights_and_the_reference(page, qtbot):
    go(page, "Pressure taps")
    sketch = page.findChild(TapsSketch)
    assert sketch.discharge_y < sketch.suction_y
    fill(page, "Height difference, Δz", "-0,3")
    choose(page, "What the suction gauge reads", "Vacuum")
    qtbot.waitUntil(lambda: "(p2 + p1)/ρg" in words(page))
    assert sketch.discharge_y > sketch.suction_y


def test_an_unticked_table_comes_back_with_its_values(page):
    go(page, "Guarantee and system")
    tick(page, "Check a guarantee")
    fill(page, "Guaranteed flow", "10")
    fill(page, "Guaranteed head", "80")
    tick(page, "Check a guarantee")
    assert page.editing.bench.parsed.sections.guarantee is None
    tick(page, "Check a guarantee")
    tick(page, "Describe the system")
    press(page, "+ Pipe")
    assert "Fill this in" in words(cell(page, "Length"))
    fill(page, "Length", "120")
    fill(page, "Inside diameter", "75")
    sections = parse_bench(page.editing.bench.text).sections
    assert (sections.guarantee.head, sections.system.pipes[0].bore) == (80, 0.075)


def test_series_parallel_repeats_and_npsh(page, qtbot):
    go(page, "Plan")
    press(page, "Series and parallel")
    choose(page, "Valve", "Preset flows")
    fill(page, "Flows", "5")
    fill(page, "NPSH steps", "6 4,5 3")
    fill(page, "Times to run the sweep", "2")
    qtbot.waitUntil(lambda: "Steps: 30" in words(page))
    steps = page.editing.plan.parsed.steps
    assert [step.arrangement for step in steps[::8]] == ["pump 1", "pump 2", "series", "parallel"]
    assert [step.npsh for step in steps[24:]] == [6, 4.5, 3] * 2
    choose(page, "Valve", "Positions")
    assert len(page.editing.plan.parsed.steps) == 24 + 16


def test_scrolling_over_a_unit_does_not_change_it(page):
    page.new("typed")
    unit, nowhere = cell(page, "Altitude").editor.unit, QPointF()
    idle = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        unit, QWheelEvent(nowhere, nowhere, QPoint(), QPoint(0, -120), *idle, False)
    )
    assert not page.editing.bench.changed


def test_a_recorded_bench_is_corrected_without_its_drivers(answers):
    text = (example_folder("assis") / "bench.toml").read_text(encoding="utf-8")
    text = text.replace('"tuf2000"', '"not_installed"')
    header = RunHeader({"flow": ChannelInfo("m³/s", "m³/h")}, text)

    def correct(dialog):
        go(dialog, "Channels")
        assert not buttons(dialog, "Test it") + buttons(dialog, "Remove")
        go(dialog, "Pressure taps")
        fill(dialog, "Suction bore, D1", "100", "m")
        press(dialog, "Apply")
        assert "check the unit" in words(cell(dialog, "Suction bore, D1"))
        fill(dialog, "Suction bore, D1", "97,5", "mm")
        press(dialog, "Apply")

    answers.act(correct)
    assert edit_bench(None, text, header) == text.replace('"100 mm"', '"97,5 mm"')
    answers.press("Cancel")
    assert edit_bench(None, text, header) is None

    def think_again(dialog):
        go(dialog, "Pressure taps")
        fill(dialog, "Suction bore, D1", "97,5", "mm")
        answers.press("Cancel")
        QTest.keyClick(dialog, Qt.Key.Key_Escape)
        assert "Discard the changes" in answers.seen[-1] and dialog.isVisible()
        answers.press("Discard")
        QTest.keyClick(dialog, Qt.Key.Key_Escape)
        assert not dialog.isVisible()

    answers.act(think_again)
    assert edit_bench(None, text, header) is None


def test_a_served_simulation_is_not_offered_as_a_real_test(page, start):
    page.new("demo")
    go(page, "Review and start")
    assert buttons(page, "Real test")
    page.editing.bench.set(("simulated",), True)
    section(page).rebuild()
    assert not buttons(page, "Real test") and buttons(page, "Simulated, reading the mock")
    section(page).saves.setChecked(False)
    request = start()
    assert request.bench.sections.simulated and not request.simulate


def test_every_section_fits_a_small_screen_in_portuguese(page, preferences, qtbot, finish_tasks):
    page.new("demo")
    set_language("pt_BR")
    preferences.language = "pt_BR"
    qtbot.waitUntil(lambda: "Local e água" in words(page))
    for position in range(page.guide.list.count()):
        page.guide.go(position)
        finish_tasks()
        assert layout_faults(page, SMALL_PAGE) == []
