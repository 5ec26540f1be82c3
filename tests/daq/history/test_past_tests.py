import shutil
from dataclasses import replace

import h5py
import pytest

from daq.history import past_tests
from daq.history.folders import LabFolder
from daq.history.past_tests import Listing, read_past_test, search
from daq.results.revisions import exclude_point, revise_bench
from tests.daq.history.lab import bench_text, write_run
from tests.daq.rigs import begin, left_by_a_crash


def listed(folder, cache=None):
    listing = Listing.find([LabFolder(folder)], cache=cache)
    listing.read_more(60)
    listing.save()
    return listing


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    write_run(folder / "first.h5", (2024, 11, 3))
    write_run(folder / "second.h5", (2025, 3, 24), simulated=True)
    write_run(folder / "third.h5", (2025, 11, 3), bench=bench_text("Bomba do Poço", "77"))
    return folder


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("", "third second first"),
        ("bc-92", "second first"),
        ("POCO", "third"),
        ("a-17 2024", "first"),
        ("77", "third"),
        ("24/03/2025", "second"),
        ("3/2025", "second"),
        ("03/11", "third first"),
        ("2025-11", "third"),
        ("2025-11-04", ""),
        ("simulated", "second"),
        ("(.* 99/99/9999", ""),
    ],
)
def test_search_by_pump_serial_number_and_date(lab, query, names):
    tests = listed(lab, lab / "cache.json").tests
    assert [test.path.stem for test in search(tests, query)] == names.split()


def test_the_run_outranks_the_cache(tmp_path):
    run, cache = write_run(tmp_path / "run.h5"), tmp_path / "cache.json"
    first = listed(tmp_path, cache).tests
    assert Listing.find([LabFolder(tmp_path)], cache=cache).tests == first
    revise_bench(run, bench_text(serial="A-71"), "misread plate")
    exclude_point(run, 1, "air")
    [test] = listed(tmp_path, cache).tests
    assert (test.serial_number, test.points) == ("A-71", 5)
    run.unlink()
    assert not listed(tmp_path, cache).tests


@pytest.mark.parametrize(
    "content", [b"", b"\xff\x00", b"[[1]]", b'{"a": 1}', b"[" * 100_000], ids=len
)
def test_a_damaged_cache_only_costs_time(lab, tmp_path, content):
    (tmp_path / "cache.json").write_bytes(content)
    assert len(listed(lab, tmp_path / "cache.json").tests) == 3


def test_damaged_runs_are_counted_and_other_files_passed_over(lab, tmp_path):
    whole = (lab / "first.h5").read_bytes()
    (tmp_path / "whole.h5").write_bytes(whole)
    (tmp_path / "cut.h5").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "empty.h5").touch()
    h5py.File(tmp_path / "other.hdf5", "w").close()
    write_run(tmp_path / "no bench.h5", bench="name = = 1")
    listing = listed(tmp_path)
    assert [test.path.name for test in listing.tests] == ["whole.h5"]
    assert {path.name for path in listing.damaged} == {"cut.h5", "no bench.h5"}


def test_a_large_folder_is_read_in_slices_and_up_to_a_limit(lab, tmp_path, monkeypatch):
    monkeypatch.setattr(past_tests, "MOST_TESTS", 4)
    for number in range(5):
        shutil.copy(lab / "first.h5", tmp_path / f"{number}.h5")
    listing = Listing.find([LabFolder(tmp_path)])
    listing.read_more(2, now=iter(range(9)).__next__)
    assert (len(listing.tests), listing.files_left, listing.cut_short) == (2, 2, True)


def test_listing_an_interrupted_run_does_not_recover_it(tmp_path):
    with begin(tmp_path / "run.h5") as session:
        assert read_past_test(session.path).state == "recording"
        crashed = left_by_a_crash(session, tmp_path / "crash")
    before = {path: path.read_bytes() for path in crashed.parent.iterdir()}
    [test] = listed(crashed.parent).tests
    assert (test.state, test.points, test.simulated) == ("interrupted", None, True)
    assert {path: path.read_bytes() for path in crashed.parent.iterdir()} == before


def test_a_pump_is_known_by_its_model_and_serial_number(lab):
    test = read_past_test(lab / "first.h5")
    other = replace(test, path=lab / "other.h5")
    assert test.is_of_same_pump(replace(other, pump="bc 92", serial_number="a17"))
    assert not test.is_of_same_pump(replace(other, serial_number=""))
    nameless = {"pump": "", "serial_number": ""}
    assert not replace(test, **nameless).is_of_same_pump(replace(other, **nameless))
