import numpy as np
from pytest import approx

from analysis.comparison import deviation, read_at, spread
from tests.analysis.published_pumps import LARGER


def test_a_test_matches_itself_whatever_its_shape():
    assert read_at(*LARGER, LARGER[0]) == approx(LARGER[1])


def test_a_single_point_matches_only_its_own_flow():
    assert read_at([2], [7], [2.01, 2.5]) == approx([7, np.nan], nan_ok=True)


def test_significance_needs_both_uncertainties():
    assert deviation(0.5, 0.51, 0.01, 0.01).significant is False
    assert deviation(0.5, 0.6, 0.01).significant is None
    assert deviation(0, 0.5) is None
    assert spread([np.nan]) is None
