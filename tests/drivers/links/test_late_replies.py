"""A slow instrument on a line with no real time, asked for things whose answers look alike."""

import random
from collections import Counter, deque
from types import SimpleNamespace

import pytest

from drivers.links import ByteLink, base
from drivers.readings import DriverError
from drivers.text import ask

TIMEOUT, TURNAROUND = 1.0, 0.02


class SlowLine(ByteLink):
    """It answers each request with its own text, in order. `delay` gives None to lose one."""

    def __init__(self, delay):
        super().__init__("slow")
        self.now, self.delay, self.coming = 0.0, delay, deque()
        self.open()

    def _open(self):
        pass

    def _close(self):
        pass

    def _write(self, data):
        if (delay := self.delay()) is not None:
            free = max(self.now, self.coming[-1][0]) if self.coming else self.now
            self.coming.append((free + TURNAROUND + delay, data.lower()))

    def _read(self, wait):
        if self.coming and self.coming[0][0] <= self.now + wait:
            due, data = self.coming.popleft()
            self.now = max(self.now, due)
            return data
        self.now += wait
        return b""


def poll(monkeypatch, delay, count, rest=0.0):
    line, tally = SlowLine(delay), Counter()
    monkeypatch.setattr(base, "time", SimpleNamespace(perf_counter=lambda: line.now))
    for number in range(count):
        name = "ABC"[number % 3]
        line.now += rest if name == "A" else 0
        try:
            tally["right" if ask(line, name + "\n", str, TIMEOUT) == name.lower() else "wrong"] += 1
        except DriverError:
            tally["invalid"] += 1
            line.now += TIMEOUT
    return tally


def sometimes_late(share, most):
    dice = random.Random(1)
    return lambda: dice.uniform(0, most) if dice.random() < share else 0.0


def test_three_late_replies_in_a_row_shift_no_answer(monkeypatch):
    delays = iter([2.5, 1.2, 1.2])
    tally = poll(monkeypatch, lambda: next(delays, 0.0), 60)
    assert tally["wrong"] == 0
    assert tally["right"] >= 45


def test_one_lost_reply_costs_one_reading(monkeypatch):
    delays = iter([None])
    assert poll(monkeypatch, lambda: next(delays, 0.0), 60) == {"invalid": 1, "right": 59}


@pytest.mark.parametrize("rest", [0, 0.5])
@pytest.mark.parametrize("share", [0.05, 0.3])
def test_many_late_replies_give_gaps_but_no_wrong_answer(monkeypatch, share, rest):
    tally = poll(monkeypatch, sometimes_late(share, 4 * TIMEOUT), 5000, rest)
    assert tally["wrong"] == 0
    assert tally["right"] > 500
