import numpy as np

from analysis.grouping import GroupBy, group_rows


def rows(frequency=None, speed=None, labels=None, by=GroupBy.AUTO):
    count = len(frequency or speed or labels)
    unknown = [np.nan] * count
    groups = group_rows(labels or [""] * count, frequency or unknown, speed or unknown, by)
    return [group.rows for group in groups]


def test_slip_does_not_split_a_curve():
    assert rows(speed=[3281, 3335, 3346, 3365, 3386, 3408, 3424, 3440]) == [tuple(range(8))]


def test_held_speeds_win_over_their_trimmed_frequencies():
    assert rows([17.0, 17.8, 50.3, 51.0], [1000, 1001, 3000, 2999]) == [(2, 3), (0, 1)]


def test_the_mains_frequency_does_not_join_different_speeds():
    assert rows([60, 60, 60, 60], [3500, 3450, 2000, 1990]) == [(0, 1), (2, 3)]


def test_close_frequencies_stay_apart():
    assert rows([60, 58, 60, 58], [3560, 3440, 3490, 3380]) == [(0, 2), (1, 3)]


def test_labels_come_first_and_can_be_ignored():
    labels, speed = ["b", "a", "b"], [3000, 3000, 1500]
    assert rows(speed=speed, labels=labels) == [(0,), (2,), (1,)]
    assert rows(speed=speed, labels=labels, by=GroupBy.LABEL) == [(0, 2), (1,)]
    assert rows(speed=speed, labels=labels, by=GroupBy.NONE) == [(0, 1, 2)]


def test_rows_with_no_speed_are_a_curve_of_their_own():
    assert rows(speed=[3000, np.nan, 0]) == [(0,), (1, 2)]
    assert group_rows([], [], []) == []
