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


def test_one_unread_frequency_does_not_change_what_the_curves_are():
    frequency, speed = [60, 60, np.nan, 50, 50], [3560, 3500, 3530, 2960, 2930]
    groups = group_rows([""] * 5, frequency, speed)
    assert [(g.rows, g.frequency, g.by) for g in groups] == [
        ((0, 1, 2), 60, GroupBy.FREQUENCY),
        ((3, 4), 50, GroupBy.FREQUENCY),
    ]
    close = rows([60, 58, 60, 58, np.nan], [3560, 3440, 3490, 3380, 3460])
    assert close == [(0, 2), (1, 3), (4,)]


def test_a_whole_curve_with_no_frequency_makes_the_speed_better_known():
    groups = group_rows([""] * 4, [np.nan, np.nan, 50, 50], [3560, 3500, 2960, 2930])
    assert [(g.rows, g.by) for g in groups] == [((0, 1), GroupBy.SPEED), ((2, 3), GroupBy.SPEED)]
