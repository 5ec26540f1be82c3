"""What recording and closing allocate, as Python and NumPy count it."""

import tracemalloc

import numpy as np
import pytest

from daq.runs import Ending, Recorder, open_run
from daq.stream import Sample, Series
from tests.daq.runs.factories import HEADER

MB = 1e6


@pytest.fixture
def recorder(tmp_path):
    with Recorder.create(tmp_path / "run.h5", HEADER) as recorder:
        yield recorder
    tracemalloc.stop()


def test_closing_takes_a_few_megabytes_however_long_the_run(recorder):
    times = np.arange(400_000) / 10
    for name in HEADER.channels:
        recorder.add_series(name, Series(times, times, -times, np.zeros(len(times), np.uint8)))
    recorder.add_events([])
    tracemalloc.start()
    recorder.close(Ending.COMPLETED)
    assert tracemalloc.get_traced_memory()[1] < 6 * MB
    with open_run(recorder.path) as run:
        assert np.array_equal(run.series("pressão").raw, -times)


def test_the_large_batches_after_stalls_leave_nothing_behind(recorder):
    samples = [Sample("flow", step / 100, 1.0, 1.0) for step in range(1030)]
    tracemalloc.start()
    for count in range(1000, 1030):
        recorder.add_samples(samples[:count])
    recorder.add_events([])
    assert tracemalloc.get_traced_memory()[0] < 1 * MB
