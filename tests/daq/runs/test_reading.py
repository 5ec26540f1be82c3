import math

import numpy as np
import pytest
from hypothesis import example, given, strategies as st

from daq.runs import Recorder, open_run
from daq.stream import Quality, Sample, Series
from tests.daq.runs.factories import HEADER, finished

COUNT = 300_000
# Three samples share each time, so equal times straddle the edges of the chunks.
TIME = np.arange(COUNT) // 3 / 10
VALUE = np.where((TIME >= 100) & (TIME < 200), np.nan, np.sin(np.arange(COUNT)))
FLOW = Series(TIME, VALUE, -VALUE, np.where(np.isnan(VALUE), Quality.FAULT, 0).astype(np.uint8))
moments = st.integers(-10, 100_010).map(lambda tenths: tenths / 10)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    with Recorder.create(tmp_path_factory.mktemp("long") / "run.h5", HEADER) as recorder:
        recorder.add_series("flow", FLOW)
    with open_run(recorder.path) as run:
        yield run


@given(moments, moments)
@example(273.0, 546.1)
@example(-math.inf, math.inf)
def test_a_seek_agrees_with_the_samples_in_memory(run, start, end):
    inside = (start <= TIME) & (end > TIME)
    for found, column in zip(run.series("flow", start, end), FLOW, strict=True):
        np.testing.assert_array_equal(found, column[inside])


def test_the_envelope_has_each_bins_extremes_and_shows_a_fault_as_a_gap(run):
    envelope = run.envelope("flow", 0, 10_000, 100)
    np.testing.assert_array_equal(envelope.time, np.arange(100) * 100)
    np.testing.assert_array_equal(envelope.low, VALUE.reshape(100, -1).min(axis=1))
    np.testing.assert_array_equal(envelope.high, VALUE.reshape(100, -1).max(axis=1))
    assert np.isnan(envelope.low[1])


def test_the_envelope_leaves_out_empty_bins(run):
    assert list(run.envelope("flow", 1, 1.25, 1000).time) == [1, 1.1, 1.2]
    assert list(run.envelope("flow", -math.inf, math.inf, 1).high) == [np.nanmax(VALUE)]
    assert len(run.envelope("flow", 20_000, 30_000, 10).time) == 0


def test_a_frame_has_a_column_for_each_channel(tmp_path):
    with open_run(finished(tmp_path / "run.h5", steps=3)) as run:
        assert run.frame().to_dict() == {
            "flow": {0: 0, 0.1: 1, 0.2: 2},
            "pressão": {0: 0, 0.1: -1, 0.2: -2},
        }


def test_a_frame_keeps_every_sample_of_channels_with_their_own_times(tmp_path):
    with Recorder.create(tmp_path / "run.h5", HEADER) as recorder:
        recorder.add_samples([Sample("flow", 1, 5, 0), Sample("flow", 1, 6, 0)])
        recorder.add_samples([Sample("pressão", 0, 7, 0), Sample("pressão", 1, 8, 0)])
    with open_run(recorder.path) as run:
        table = run.frame().reset_index().to_numpy()
    np.testing.assert_array_equal(table, [[0, math.nan, 7], [1, 5, 8], [1, 6, math.nan]])
