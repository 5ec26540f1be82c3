"""Readings typed from a display: grouping marks, and what outlives a crash."""

import pytest

from daq.bench import parse_bench
from daq.cli.dialogue import Dialogue
from daq.i18n import using_language
from daq.procedure import parse_typed
from daq.results import load_results
from daq.session import SessionThread, resume_session
from daq.stream import ManualClock
from daq.units import AmbiguousNumberError
from tests.daq.rigs import NO_ZEROS, begin, left_by_a_crash

DIALS = """
[motor]
rated_power = "3 kW"
[channels.flow]
unit = "L/h"
[channels.suction_pressure]
unit = "kPa"
[channels.discharge_pressure]
unit = "bar"
[channels.speed]
unit = "rpm"
[channels.active_power]
unit = "kW"
"""
PLAN = NO_ZEROS + "[[sweeps]]\npositions = 2"
POINT = {
    "flow": 12000,
    "suction_pressure": -20,
    "discharge_pressure": 1.234,
    "speed": 3500,
    "active_power": 1.5,
}


def read(name, text):
    bench = parse_bench(DIALS)
    return parse_typed(bench.channels[name], text, bench)


def type_point(session, names=POINT):
    session.procedure.capture()
    for name in names:
        session.procedure.type_reading(name, POINT[name])


def resumed_after_a_crash(session, folder):
    return resume_session(
        left_by_a_crash(session, folder), clock=ManualClock(session.clock.now() + 60)
    )


@pytest.mark.parametrize("language", ["en", "pt_BR"])
@pytest.mark.parametrize(
    ("name", "text"),
    [("flow", "12.000"), ("flow", "12,000"), ("speed", "3.544"), ("suction_pressure", "1,250")],
)
def test_a_lone_mark_before_three_digits_is_never_guessed(language, name, text):
    with using_language(language), pytest.raises(AmbiguousNumberError):
        read(name, text)


@pytest.mark.parametrize(
    ("name", "text", "raw"),
    [
        ("flow", "12000", 12000),
        ("flow", "12 000", 12000),
        ("flow", "12.000,5", 12000.5),
        ("flow", "12,000.5", 12000.5),
        ("flow", "0.125", 0.125),
        ("discharge_pressure", "1.013", 1.013),
        ("active_power", "1,750", 1.75),  # 1750 kW cannot be a 3 kW motor's
    ],
)
def test_a_number_with_one_meaning_is_taken(name, text, raw):
    assert read(name, text) == raw


def test_the_terminal_queries_a_grouping_mark_and_offers_readings_again(tmp_path, capsys):
    with begin(tmp_path / "run.h5", DIALS, PLAN) as crashed:
        type_point(crashed, ["flow", "suction_pressure"])
        session = resumed_after_a_crash(crashed, tmp_path / "crash")
    thread = SessionThread(session)
    dialogue = Dialogue(thread)
    for line in ("", "", "-25", "1,234", "3.500", "3500", "1.5"):
        dialogue.ask()
        dialogue.hear(line)
    thread.end()
    said = capsys.readouterr().err
    assert "Typed before the interruption: 12000. Enter keeps it." in said
    assert "“3.500” could be 3.5 or 3500" in said
    assert load_results(session.path).points[0].capture.typed == POINT | {"suction_pressure": -25}


def test_readings_outlive_two_crashes_and_are_offered_for_their_own_step_only(tmp_path):
    with begin(tmp_path / "run.h5", DIALS, PLAN) as first:
        type_point(first, ["flow"])
        assert not first.procedure.prompt.offered
        with resumed_after_a_crash(first, tmp_path / "a") as second:
            third = resumed_after_a_crash(second, tmp_path / "b")
    with third:
        assert third.view.prompt.offered == {"flow": 12000}
        assert not third.view.points
        type_point(third)
        assert (third.procedure.prompt.step_index, third.procedure.prompt.offered) == (1, {})


def test_an_interrupted_retake_is_taken_up_again(tmp_path):
    with begin(tmp_path / "run.h5", DIALS, PLAN) as crashed:
        type_point(crashed)
        crashed.procedure.retake(1)
        type_point(crashed, ["flow"])
        session = resumed_after_a_crash(crashed, tmp_path / "crash")
    with session:
        assert (session.view.prompt.step_index, session.view.prompt.offered) == (0, {"flow": 12000})
        type_point(session)
    assert [point.excluded for point in load_results(session.path).points] == [True, False]


def test_readings_that_the_operator_discarded_are_not_offered(tmp_path):
    with begin(tmp_path / "run.h5", DIALS, PLAN) as crashed:
        type_point(crashed, ["flow"])
        crashed.procedure.restart_step()
        with resumed_after_a_crash(crashed, tmp_path / "crash") as session:
            assert not session.view.prompt.offered
