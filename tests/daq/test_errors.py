"""Errors and warnings carry codes and remedies, and each front end words those in its own terms."""

import copy
import pickle

import pytest

from daq import StudyOptions, TableOptions
from daq.cli.hints import with_coded_warnings, with_hint
from daq.errors import InputError, Notice, Remedy
from gui.common.wording import with_fields


@pytest.mark.parametrize(
    ("remedy", "terminal", "window", "python"),
    [
        (
            Remedy("recover", "a.h5", "command"),
            "use “pumpbench recover a.h5”",
            "run “pumpbench recover a.h5” in a terminal",
            "use “pumpbench recover a.h5”",
        ),
        (Remedy("force"), "use --force", "", "use force=True"),
        (Remedy("sheet"), "use --sheet", "use “Sheet”", "use TableOptions(sheet=...)"),
        (
            Remedy("rows", "5-9"),
            "use --rows 5-9",
            "use “Rows: 5-9”",
            "use TableOptions(rows='5-9')",
        ),
        (Remedy("degree", "3"), "use --degree 3", "use “Degree: 3”", "use StudyOptions(degree=3)"),
        (
            Remedy("unit", "suction_pressure=bar vac"),
            'use --unit "suction_pressure=bar vac"',
            "use “Unit: bar vac”",
            "use TableOptions(units={'suction_pressure': 'bar vac'})",
        ),
        (
            Remedy("motor.poles", "4", "key"),
            "set motor.poles = 4 in the bench",
            "set “Poles” in the bench",
            "set motor.poles = 4 in the bench",
        ),
    ],
)
def test_each_front_end_words_a_remedy(remedy, terminal, window, python):
    error = InputError("no good", remedies=[remedy])
    assert with_hint(error) == f"no good; {terminal}"
    assert with_fields(error) == (f"no good; {window}" if window else "no good")
    assert str(error) == f"no good; {python}"


def test_each_front_end_names_the_option_at_fault():
    error = InputError("no good", option="date-order")
    assert with_hint(error) == "--date-order: no good"
    assert with_fields(error) == "“Dates”: no good"
    assert str(error) == "date_order: no good"


@pytest.mark.parametrize(
    "remedy",
    [Remedy("range", "B3:H9"), Remedy("column", "flow=B"), Remedy("keep-all"), Remedy("group")],
)
def test_the_python_in_a_hint_runs(remedy):
    python = str(InputError("no good", remedies=[remedy])).partition("; use ")[2]
    classes = {"TableOptions": TableOptions, "StudyOptions": StudyOptions}
    assert eval(python.replace("...", "'label'"), classes) not in (TableOptions(), StudyOptions())


def test_a_moved_error_keeps_its_code_and_remedies():
    error = InputError("no good", file="a.csv", code="bad", remedies=[Remedy("sheet")])
    moved = error.at(place="B3")
    assert (with_hint(moved), moved.code) == ("a.csv: B3: no good; use --sheet", "bad")
    assert error.place == ""


@pytest.mark.parametrize("kind", [InputError, Notice])
def test_codes_survive_copying_and_pickling(kind):
    message = kind("no good", code="bad", remedies=[Remedy("sheet")])
    for twin in (copy.deepcopy(message), pickle.loads(pickle.dumps(message))):
        assert (twin.code, twin.remedies) == ("bad", (Remedy("sheet"),))


def test_json_keeps_the_hints_and_gains_the_codes():
    notice = Notice("two sheets", code="several_sheets", remedies=[Remedy("sheet", "B")])
    assert with_coded_warnings({"warnings": [notice]}) == {
        "warnings": ["two sheets; use --sheet B"],
        "notices": [
            {
                "code": "several_sheets",
                "cause": "two sheets",
                "remedies": [{"name": "sheet", "value": "B", "kind": "option"}],
            }
        ],
    }
