"""A repeated test, and finding the test that it repeats."""

import pytest

from daq.history.repeating import repeat_of, repeated_test
from daq.results import load_results
from tests.daq.history.lab import bench_text, write_run


@pytest.fixture
def again(tmp_path):
    first = write_run(tmp_path / "first.h5", (2024, 3, 24))
    return load_results(write_run(tmp_path / "again.h5", about=repeat_of(first).about))


def test_a_repeat_finds_the_first_test_and_the_first_finds_none(again, tmp_path):
    first = repeated_test(again)
    assert first.source == tmp_path / "first.h5"
    assert repeated_test(first) is None


def test_another_file_of_the_same_name_is_not_taken_for_it(again, tmp_path):
    first = tmp_path / "first.h5"
    first.unlink()
    assert repeated_test(again) is None
    write_run(first, (2024, 3, 25))
    assert repeated_test(again) is None
    first.write_bytes(b"not a run")
    assert repeated_test(again) is None


@pytest.mark.parametrize("name", ["../first.h5", "..\\first.h5", "..", "C:", "x" * 500])
def test_it_is_looked_for_only_beside_the_repeat(again, tmp_path, name):
    about = {**again.header.about, "repeats": name}
    assert repeated_test(load_results(write_run(tmp_path / "in" / "run.h5", about=about))) is None


def test_a_test_on_mock_instruments_is_not_repeated_as_practice(tmp_path):
    practice = write_run(tmp_path / "practice.h5", simulated=True)
    mocks = write_run(
        tmp_path / "mock.h5", simulated=True, bench="simulated = true\n" + bench_text()
    )
    assert (repeat_of(practice).simulated, repeat_of(mocks).simulated) == (True, False)
