import os

from daq.history import folders
from daq.history.benches import saved_benches
from daq.history.folders import LabFolder, find_files
from tests.daq.rigs import METER_ALONE, THREE_FLOWS

DIAL = '[channels.flow]\nunit = "m3/h"\n'


def write(path, text, day=1):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    os.utime(path, (day * 86400, day * 86400))
    return path


def test_benches_are_named_and_the_latest_comes_first(tmp_path):
    write(tmp_path / "a.toml", 'name = "Bancada 2"\n[pump]\nmodel = "BC-92"\n' + DIAL, day=3)
    write(tmp_path / "b.toml", '[pump]\nmodel = "CAM-W4"\nserial_number = "77"\n' + DIAL, day=2)
    elsewhere = write(tmp_path / "old" / "poço.toml", METER_ALONE)
    found = saved_benches([elsewhere, tmp_path / "a.toml"], [LabFolder(tmp_path)])
    assert [(each.name, each.about, each.connected) for each in found] == [
        ("Bancada 2", "BC-92  ·  a.toml", False),
        ("CAM-W4", "77  ·  b.toml", False),
        ("poço", "poço.toml", True),
    ]


def test_what_is_no_bench_is_passed_over(tmp_path):
    others = [THREE_FLOWS, "[tool.ruff]", "channels = 3", "name = = 1", "\0", "#" * 1_000_001]
    for number, text in enumerate(others):
        write(tmp_path / f"{number}.toml", text)
    write(tmp_path / "odd.toml", "name = 5\npump = 1\n[channels]\nflow = 2\n")
    (tmp_path / "folder.toml").mkdir()
    found = saved_benches([tmp_path / "gone.toml"], [LabFolder(tmp_path)])
    assert [each.name for each in found] == ["odd"]


def test_subfolders_count_only_in_a_deep_folder(tmp_path):
    below = write(tmp_path / "2025" / "bench.toml", DIAL)
    write(tmp_path / ".hidden" / "bench.toml", DIAL)
    assert not find_files([LabFolder(tmp_path)], [".toml"]).files
    assert list(find_files([LabFolder(tmp_path, deep=True)], [".toml"]).files) == [below]


def test_a_folder_that_is_gone_or_too_large_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "MOST_NAMES", 3)
    for number in range(5):
        write(tmp_path / f"{number}.toml", DIAL)
    found = find_files([LabFolder(tmp_path / "gone"), LabFolder(tmp_path)], [".toml"])
    assert (len(found.files), found.unread, found.cut_short) == (3, [tmp_path / "gone"], [tmp_path])
