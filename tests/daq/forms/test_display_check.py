import struct
from datetime import date

import pytest

from daq.bench import parse_bench
from daq.bench.display_checks import standing_checks
from daq.errors import InputError
from daq.forms import Document
from daq.forms.display_check import apply_mend, compare_with_display, record_check
from daq.forms.instruments import rename_instrument
from daq.report.instruments import instruments_section
from daq.results.loading import load_results, run_results
from daq.runs import open_run
from daq.session import start_session
from daq.stream import ManualClock
from daq.study import study_results
from daq.units import DisplayUnits

BENCH = """
[instruments.meter]
driver = "tuf2000"
port = "loop://"
[instruments.panel]
driver = "modbus"
port = "loop://"
address = 2
profile.outputs.bare = { address = 0 }
profile.outputs.tenths = { address = 1, unit = "kPa", scale = 0.1 }
profile.outputs.watts = { address = 2, unit = "W" }
profile.outputs.loop = { address = 3, unit = "mA", scale = 0.001 }
[channels.flow]
source = "meter.flow"
[channels.discharge_pressure]
source = "panel.bare"
unit = "bar"
[channels.suction_pressure]
source = "panel.tenths"
zero = "5 kPa"
[channels.active_power]
source = "panel.watts"
[channels.head]
source = "panel.loop"
calibration = { type = "4-20mA", at_4ma = "0 m", at_20ma = "40 m" }
"""
PARSED = parse_bench(BENCH)
DAY = date(2026, 3, 2)
# 12.34 is 41 45 70 A4 as a float. This is what its two words give the wrong way round.
(SWAPPED,) = struct.unpack(">f", bytes.fromhex("70A44145"))


@pytest.mark.parametrize(
    ("channel", "raws", "shown", "finding", "detail", "is_mended"),
    [
        ("flow", [12.31, 12.36], "12,34 m3/h", "agrees", "", False),
        ("flow", [36.0], "10.00 L/s", "agrees", "", False),
        ("suction_pressure", [50.0], "0,500 bar", "agrees", "", False),
        ("head", [12.0], "20.0 m", "agrees", "", False),
        ("head", [12.0], "12.00 mA", "agrees", "", False),
        ("flow", [0.0], "0.00 m3/h", "too_small", "", False),
        ("discharge_pressure", [2.4], "2 bar", "too_small", "", False),
        ("flow", [5.0, 20.0], "12.34 m3/h", "unsteady", "", False),
        ("flow", [-12.34], "12.34 m3/h", "sign", "", True),
        ("suction_pressure", [40.0], "-40.0 kPa", "sign", "", False),
        ("suction_pressure", [6513.6], "-40.0 kPa", "unsigned", "", False),
        ("flow", [12.34], "12.34 L/s", "unit", "L/s", True),
        ("discharge_pressure", [3.5], "3.50 kgf/cm2", "unit", "kgf/cm²", True),
        ("discharge_pressure", [50.0], "3.447 bar", "unit", "psi", True),
        ("flow", [123.4], "12.34 m3/h", "factor", "1/10", True),
        ("flow", [120.0], "12 m3/h", "factor", "1/10", False),
        ("head", [12.0], "200.0 m", "factor", "10", False),
        ("active_power", [1000.0], "3.00 kW", "phases", "3", False),
        ("suction_pressure", [142.0], "50.0 kPa", "atmosphere", "", False),
        ("flow", [12.34], "12.80 m3/h", "differs", "", False),
        ("flow", [12.34], "0.00 m3/h", "differs", "", False),
    ],
)
def test_a_difference_is_diagnosed(channel, raws, shown, finding, detail, is_mended):
    found = compare_with_display(PARSED, channel, raws, shown)
    assert (found.finding, found.detail, bool(found.mend)) == (finding, detail, is_mended)
    if is_mended:
        apply_mend(document := Document(BENCH), found)
        assert compare_with_display(parse_bench(document.text), channel, raws, shown).agrees


def test_a_mend_drops_a_zero_that_was_taken_with_the_fault():
    found = compare_with_display(PARSED, "suction_pressure", [5.0], "50.0 kPa")
    apply_mend(document := Document(BENCH), found)
    assert parse_bench(document.text).channels["suction_pressure"].value_of(5.0) == 50e3


def test_a_word_order_is_found_from_the_wrong_number():
    found = compare_with_display(PARSED, "flow", [SWAPPED], "12.34 m3/h")
    assert found.finding == "word_order"
    assert found.mend == {("instruments", "meter", "word_order"): "ABCD"}


@pytest.mark.parametrize("shown", ["", "12", "12 bar", "1.234 m3/h", "nan m3/h", "1e999 m3/h"])
def test_what_is_no_flow_is_refused(shown):
    with pytest.raises(InputError):
        compare_with_display(PARSED, "flow", [12.0], shown)


def checked():
    document = Document(BENCH)
    found = compare_with_display(PARSED, "flow", [12.35], "12.30 m3/h")
    record_check(document, PARSED, found, DAY)
    return document


@pytest.mark.parametrize(
    ("key", "value", "stands"),
    [
        (("channels", "flow", "accuracy"), "1 % of reading", True),
        (("instruments", "panel", "address"), 3, True),
        (("channels", "flow", "unit"), "L/s", False),
        (("channels", "flow", "zero"), "1 m3/h", False),
        (("channels", "flow", "source"), "manual", False),
        (("instruments", "meter", "word_order"), "ABCD", False),
        (("instruments", "meter", "port"), "COM9", False),
        (("simulated",), True, False),
    ],
)
def test_a_check_lapses_with_what_could_change_the_reading(key, value, stands):
    document = checked()
    document.set(key, value)
    rename_instrument(document, "meter", "medidor")
    assert ("flow" in standing_checks(document.text, {})) == stands


def test_a_disagreement_takes_the_check_away_and_an_open_finding_does_not():
    document = checked()
    record_check(document, PARSED, compare_with_display(PARSED, "flow", [0.0], "0 m3/h"), DAY)
    assert standing_checks(document.text, {})
    record_check(document, PARSED, compare_with_display(PARSED, "flow", [9.0], "12.3 m3/h"), DAY)
    assert not standing_checks(document.text, {})


def test_the_report_says_which_channels_were_checked(tmp_path):
    def section(recorded, computed, *, simulate=False):
        bench, path = parse_bench(recorded), tmp_path / "run.h5"
        start_session(bench, None, path, simulate=simulate, clock=ManualClock(), force=True).close()
        with open_run(path) as run:
            return instruments_section(run_results(run, parse_bench(computed)), DisplayUnits())

    text = checked().text
    found = section(text, text)
    assert found.tables[-1].rows == (("Flow", "12.30 m³/h", "12.35 m³/h", "2 Mar 2026"),)
    assert found.notes[-1].startswith("Not checked against the instrument's display: Discharge")
    recalibrated = text.replace('source = "meter.flow"', 'source = "meter.flow"\nzero = "1 L/s"')
    for other in (section(BENCH, text), section(text, recalibrated)):
        assert "display: Flow" in other.notes[-1] and len(other.tables) == len(found.tables) - 1
    assert len(section(text, text, simulate=True).tables) == len(found.tables) - 1


def test_the_json_says_which_channels_were_checked(tmp_path):
    def listed(*, simulate):
        bench, path = parse_bench(checked().text), tmp_path / "run.h5"
        start_session(bench, None, path, simulate=simulate, clock=ManualClock(), force=True).close()
        return study_results(load_results(path)).json()["display_checks"]

    flow, other, *_rest = listed(simulate=False)
    figures = {"shown": "12.30 m³/h", "read": "12.35 m³/h", "date": "2026-03-02"}
    assert flow == {"channel": "flow", "checked": True, **figures}
    assert other == {"channel": "discharge_pressure", "checked": False, **dict.fromkeys(figures)}
    assert listed(simulate=True) is None
