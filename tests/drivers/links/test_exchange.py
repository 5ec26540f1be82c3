import pytest

from drivers.links import Direction, Line, link_to
from drivers.links.base import MAX_BYTES
from drivers.readings import Problem
from drivers.text import ask
from tests.drivers.peers import BRIEF, GENEROUS, Wire, problem_of, script


def test_a_reply_that_comes_during_the_silence_is_drained():
    wire = Wire([], *[[b"b\n"]] * 3)
    assert problem_of(ask, wire, "A\n", str, GENEROUS) is Problem.SILENCE
    wire.pending.append(b"a\n")
    assert ask(wire, "B\n", str, GENEROUS) == "b"


@pytest.mark.parametrize("behind_it", [[], [b"b\n"]], ids=["request lost", "request queued"])
def test_a_reply_that_comes_after_the_next_request_is_not_believed(behind_it):
    wire = Wire([], [b"a\n", *behind_it], [b"b\n"], [b"b\n"])
    problem_of(ask, wire, "A\n", str, GENEROUS)
    assert [ask(wire, "B\n", str, GENEROUS) for _ in range(2)] == ["b", "b"]
    assert wire.sent == [b"A\n", b"B\n", b"B\n", b"B\n"]


def test_an_instrument_that_owes_two_replies_is_left_alone_but_can_be_told_to_stop():
    wire = Wire([], [], [b"stopped"], [b"other"])
    for request in (b"A", b"B", b"C"):
        assert problem_of(wire.exchange, request, bytes, GENEROUS) is Problem.SILENCE
    assert wire.exchange(b"STOP", bytes, GENEROUS, labelled=True) == b"stopped"
    assert wire.exchange(b"D", bytes, GENEROUS, peer=2) == b"other"
    assert wire.sent == [b"A", b"B", b"STOP", b"D"]


@pytest.mark.parametrize("sure", [{"peer": 2}, {"peer": 1, "labelled": True}])
def test_a_reply_that_cannot_be_mistaken_is_asked_for_once(sure):
    wire = Wire([], [b"b"])
    problem_of(lambda: wire.exchange(b"A", bytes, GENEROUS, peer=1))
    assert wire.exchange(b"B", bytes, GENEROUS, **sure) == b"b"


def test_an_endless_reply_is_cut_off():
    wire = Wire([b"x" * 1000] * 100)
    assert problem_of(ask, wire, "A\n", str, GENEROUS) is Problem.CORRUPT_REPLY
    assert len(wire.pending) >= 99 - MAX_BYTES // 1000


def test_a_line_that_never_falls_silent_is_given_up():
    wire = Wire()
    wire._read = lambda wait: b"noise"
    assert problem_of(ask, wire, "A\n", str, BRIEF) is Problem.CORRUPT_REPLY
    assert not wire.sent


def test_an_echo_is_skipped_and_alone_is_silence():
    wire = Wire([b"A\r", b"a\r"], [b"A\r"])
    assert ask(wire, "A\r", str, GENEROUS) == "a"
    assert problem_of(ask, wire, "A\r", str, GENEROUS) is Problem.SILENCE


def test_closing_never_raises():
    wire = Wire()
    wire.close()
    wire.close()
    assert problem_of(wire.send, b"A") is Problem.DISCONNECTED


def test_the_tap_sees_both_directions():
    seen = {Direction.SENT: b"", Direction.RECEIVED: b""}
    with script({b"A\n": b"a\n"}) as server:
        link = link_to(server.port, Line())
        link.tap = lambda direction, data: seen.update({direction: seen[direction] + data})
        link.open()
        ask(link, "A\n", str, GENEROUS)
        link.close()
    assert seen == {Direction.SENT: b"A\n", Direction.RECEIVED: b"a\n"}
