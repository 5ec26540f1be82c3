"""Files that are not what they should be."""

import random

import h5py
import numpy as np
import pytest

from daq.errors import InputError
from daq.runs import is_run, open_run, peek_run
from tests.daq.runs.factories import HEADER, POINT, assert_steps, finished

VALUE = "channels/flow/value"


@pytest.fixture
def path(tmp_path):
    return finished(tmp_path / "run.h5")


def assert_refused(path, message):
    with pytest.raises(InputError, match=message) as caught:
        open_run(path)
    assert caught.value.file == path


def test_other_files_are_not_runs(tmp_path):
    (tmp_path / "empty.h5").touch()
    (tmp_path / "table.csv").write_text("Q,H\n1,2\n", encoding="utf-8")
    (tmp_path / "folder").mkdir()
    h5py.File(tmp_path / "other.h5", "x").close()
    for path in tmp_path.iterdir():
        assert not is_run(path)
        assert_refused(path, "not a pumpbench run")
    assert not is_run(tmp_path / "absent.h5")
    assert_refused(tmp_path / "absent.h5", "no such file")


def test_a_truncated_run(path):
    path.write_bytes(path.read_bytes()[:-100])
    assert is_run(path)
    assert_refused(path, "damaged or incomplete")


def test_a_newer_run(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 3
    assert_refused(path, "newer")
    with pytest.raises(InputError, match="newer"):
        peek_run(path)


@pytest.mark.parametrize("name", [VALUE, "channels/flow", "channels", "bench", "attachments/0"])
@pytest.mark.parametrize("external", [False, True])
def test_links_are_not_followed(path, name, external):
    other = finished(path.with_name("other.h5"))
    with h5py.File(path, "r+") as file:
        file.move(name, "moved")
        file[name] = h5py.ExternalLink(other, name) if external else h5py.SoftLink("/moved")
    assert_refused(path, f"{name}: this is a link")


def virtual(file, other):
    layout = h5py.VirtualLayout((50,), "f8")
    layout[:] = h5py.VirtualSource(other, VALUE, (50,))
    return file.create_virtual_dataset(VALUE, layout)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (virtual, "link"),
        (lambda f, other: f.create_dataset(VALUE, (50,), "f8", external=str(other)), "link"),
        (lambda f, other: f.create_dataset(VALUE, data=np.ones(50), compression="gzip"), "damaged"),
        (lambda f, other: f.create_dataset(VALUE, (50,), "f8"), "damaged"),
        (lambda f, other: f.create_dataset(VALUE, data=np.ones(49)), "damaged"),
        (lambda f, other: f.create_group(VALUE), "damaged"),
    ],
)
def test_values_must_be_plainly_in_the_file(path, make, message):
    other = finished(path.with_name("other.h5"))
    with h5py.File(path, "r+") as file:
        del file[VALUE]
        make(file, other).attrs["units"] = "m^3/s"
    assert_refused(path, message)


@pytest.mark.parametrize("name", ["events", "about", "attachments/0"])
def test_an_absurd_size_is_refused(path, name):
    with h5py.File(path, "r+") as file:
        dtype = file.pop(name).dtype
        file.create_dataset(name, (10**12,), dtype, chunks=(16,))
    assert_refused(path, "damaged")


def test_a_changed_figure_in_a_text_is_noticed(path):
    path.write_bytes(path.read_bytes().replace(b"3500.0", b"3600.0"))
    assert_refused(path, "damaged")


def test_a_scrambled_run_is_refused_or_right(path):
    data, chance, refused = path.read_bytes(), random.Random(1), 0
    for _trial in range(100):
        at = chance.randrange(len(data) - 8)
        path.write_bytes(data[:at] + chance.randbytes(8) + data[at + 8 :])
        try:
            with open_run(path) as run:
                assert_steps(run, range(50))
                assert (run.header, run.events, run.ending) == (HEADER, [POINT], "completed")
        except InputError:
            refused += 1
    assert refused > 10


def test_a_zeroed_sector_among_the_strings_does_not_hang(path):
    data = path.read_bytes()
    at = data.index(b"GCOL") + 64
    path.write_bytes(data[:at] + bytes(512) + data[at + 512 :])
    assert_refused(path, "damaged")


def test_a_string_that_claims_gigabytes_is_refused_unread(path):
    with h5py.File(path) as file:
        at = file["bench"].id.get_offset()
    data = path.read_bytes()
    path.write_bytes(data[:at] + b"\xff" * 4 + data[at + 4 :])
    with pytest.raises(InputError, match="damaged") as caught:
        open_run(path)
    assert caught.value.__cause__.args == ("bench",)
