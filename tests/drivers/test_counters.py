import pytest
from hypothesis import given, strategies as st

from drivers.counters import PulseRate


def rates(counts, bits=16, gate=0.0, step=1.0):
    rate = PulseRate(bits, gate, iter([step * n for n in range(len(counts))]).__next__)
    return [None if r.problem else r.value for r in map(rate.update, counts)]


@given(st.sampled_from([16, 32]), st.integers(0, 5000), st.integers(1, 20))
def test_a_steady_rate_is_exact_through_a_wrap(bits, hertz, steps_to_wrap):
    counts = [(hertz * (n - steps_to_wrap - 1) + 1) % 2**bits for n in range(25)]
    assert rates(counts, bits)[1:] == [hertz] * 24


@pytest.mark.parametrize(("bits", "start"), [(16, 100), (16, 60000), (32, 4_294_000_000)])
def test_a_reset_gives_a_gap_and_no_spike(bits, start):
    assert rates([start, start + 40, 10, 50], bits) == [None, 40, None, 40]


def test_an_impossible_jump_is_no_rate():
    assert rates([0, 40, 2**31, 2**31 + 40], 32) == [None, 40, None, 40]


def test_a_long_gate_resolves_a_slow_paddle_wheel():
    found = rates([int(19.7 * 0.5 * n) for n in range(40)], gate=10, step=0.5)
    assert found[:20] == [None] * 20
    assert found[20:] == pytest.approx([19.7] * 20, abs=0.1001)


def test_the_rate_falls_to_zero_one_gate_after_the_flow_stops():
    assert rates([0, 10, 20, 20, 20], gate=2) == [None, None, 10, 5, 0]
