import re
from dataclasses import replace
from pathlib import Path

import pytest

import daq.study
from daq import load_results, study_results
from daq.bench import parse_bench
from daq.quantities import QUANTITIES
from daq.report.sections import Output, sections_of
from daq.stream import Event, EventKind
from daq.study.json_form import json_value
from daq.study.messages import MESSAGES
from tests.daq.study.made_up import WATER, sweep, write

RUN = Path(__file__).parents[2] / "released" / "v1" / "run.h5"


@pytest.fixture
def results(tmp_path):
    return load_results(write(tmp_path / "test.csv", sweep()), parse_bench(WATER))


def keys(study, output):
    return [section.key for section in sections_of(study, None, output)]


@pytest.mark.parametrize("output", [Output.WINDOW, Output.WORKBOOK, Output.PDF])
def test_every_output_has_the_terminals_results_in_its_order(results, output):
    study = study_results(results)
    listed = keys(study, Output.TERMINAL)[1:]
    assert listed[:2] == ["curves", "best_point"]
    assert [key for key in keys(study, output) if key in listed] == listed


def test_alarms_come_first_and_one_that_repeats_hides_no_other(results):
    high = {"code": "high", "channel": "flow", "limit": 0.01, "value": 0.02}
    events = [Event(float(second), EventKind.ALARM, high) for second in range(1, 153)]
    events.append(Event(200.0, EventKind.DRIVE, {"code": "unconfirmed"}))
    events.append(Event(201.0, EventKind.DRIVE, {"code": "stopping", "why": "finished"}))
    study = study_results(replace(results, events=tuple(events)))
    for output in (Output.TERMINAL, Output.WINDOW, Output.WORKBOOK, Output.PDF):
        assert keys(study, output)[0] == "alarms"
    repeated, stop = sections_of(study, None, Output.PDF)[0].tables[0].rows
    assert repeated[1:] == (152, 1.0, 152.0)
    assert "STOP NOT CONFIRMED" in stop[0]
    assert study.sections()[0].key == "points"
    assert "alarms" not in keys(study_results(results), Output.PDF)


def test_every_result_of_a_point_has_a_row_in_the_table_of_quantities():
    results = study_results(load_results(RUN)).results
    names = {name for p in results.points for name in (*p.result.values, *p.result.missing)}
    assert "pump_efficiency" in names
    assert names - results.other_units.keys() <= QUANTITIES.keys()


def test_every_code_that_a_study_uses_has_a_message():
    files = Path(daq.study.__file__).parent.glob("*.py")
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    used = set(re.findall(r'\b(?:absent|notice|refusal)\(\s*"(\w+)"', source))
    assert "no_guarantee" in used
    assert used <= MESSAGES.keys()


def test_no_object_becomes_json_unless_its_keys_are_named(results):
    with pytest.raises(TypeError, match="Point"):
        json_value(results.points[0])
