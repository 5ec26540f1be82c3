"""Corrections carried to a saved bench, and a saved bench's edits carried to a repeat."""

import pytest

from daq.bench import load_bench
from daq.errors import InputError
from daq.history.benches import saved_benches
from daq.history.changes import offers
from daq.history.repeating import repeat_of
from daq.results.revisions import revise_bench
from tests.daq.history.lab import PLAN, bench_text, write_run

OLD = bench_text()
NEW = OLD.replace('"100 mm"', '"106 mm"')
CATALOGUE = b"Flow (m3/h),Head (m)\n0,40\n20,36\n40,24\n"


def saved(folder, text=OLD):
    (folder / "bench.toml").write_text(text, encoding="utf-8")
    return saved_benches([folder / "bench.toml"])


def test_only_the_correction_reaches_the_saved_bench(tmp_path):
    edited = OLD.replace('"80 mm"', '"78 mm"')
    [offer] = offers([OLD, NEW], saved(tmp_path, edited), tmp_path)
    assert [each.describe() for each in offer.changes] == ["Suction bore, D1: 100 mm → 106 mm"]
    assert not offer.edited
    offer.accept(offer.changes)
    assert offer.bench.path.read_text("utf-8") == edited.replace('"100 mm"', '"106 mm"')
    assert not offers([OLD, NEW], saved_benches([offer.bench.path]), tmp_path)


def test_a_value_that_was_edited_since_is_marked(tmp_path):
    [offer] = offers([OLD, NEW], saved(tmp_path, OLD.replace('"100 mm"', '"90 mm"')), tmp_path)
    assert offer.edited == {("taps", "suction_bore")}


def test_a_pumps_correction_is_not_offered_for_another_pump(tmp_path):
    corrected = NEW.replace("[pump]", '[pump]\nimpeller = "150 mm"')
    [offer] = offers([OLD, corrected], saved(tmp_path, bench_text(serial="B-2")), tmp_path)
    assert [change.key for change in offer.changes] == [("taps", "suction_bore")]


def test_another_rig_is_offered_nothing(tmp_path):
    assert not offers([OLD, NEW], saved(tmp_path, OLD.replace("Bancada 2", "Bancada 3")), tmp_path)
    old, new = (text.replace('name = "Bancada 2"', "") for text in (OLD, NEW))
    narrower, other_pump = old.replace("80 mm", "50 mm"), old.replace("A-17", "B-2")
    assert offers([old, new], saved(tmp_path, narrower), tmp_path)
    assert offers([old, new], saved(tmp_path, other_pump), tmp_path)
    assert not offers([old, new], saved(tmp_path, narrower.replace("A-17", "B-2")), tmp_path)


def test_a_table_that_the_correction_removed_goes_whole(tmp_path):
    driven = OLD + '\n[drive]\nmodel = "CFW-05"\n'
    [offer] = offers([driven, OLD], saved(tmp_path, driven), tmp_path)
    offer.accept(offer.changes)
    assert load_bench(offer.bench.path).sections.drive is None


@pytest.mark.parametrize("meanwhile", [False, True])
def test_the_file_is_never_spoilt_or_written_over_an_edit(tmp_path, meanwhile):
    corrected = NEW if meanwhile else OLD.replace('"100 mm"', '"100 kg"')
    [offer] = offers([OLD, corrected], saved(tmp_path), tmp_path)
    text = saved(tmp_path, OLD + "# edited\n" * meanwhile)[0].text
    with pytest.raises(InputError):
        offer.accept(offer.changes)
    assert offer.bench.path.read_text("utf-8") == text


def test_a_repeat_takes_the_corrected_bench_and_notices_the_saved_one(tmp_path):
    run = write_run(tmp_path / "run.h5")
    revise_bench(run, NEW, "measured")
    stale = repeat_of(run, saved(tmp_path))
    assert not stale.changes and stale.drafts(tmp_path / "files", updated=True)[0].text == NEW
    refitted = OLD.replace('"100 mm"', '"125 mm"')
    repeat = repeat_of(run, saved(tmp_path, refitted))
    assert [each.describe() for each in repeat.changes] == ["Suction bore, D1: 106 mm → 125 mm"]
    bench, plan = repeat.drafts(tmp_path / "files")
    assert (bench.text, bench.path, plan.text) == (NEW, None, PLAN)
    bench, plan = repeat.drafts(tmp_path / "files", updated=True)
    assert (bench.text, bench.path, plan.text) == (refitted, tmp_path / "bench.toml", PLAN)


def test_a_repeat_has_the_files_of_its_run_whatever_they_were_called(tmp_path):
    text = OLD + '\n[pump.catalogue]\npoints = "../../curva.csv"\nspeed = "3500 rpm"\n'
    run = write_run(tmp_path / "run.h5", bench=text, attachments={"../../curva.csv": CATALOGUE})
    bench, _plan = repeat_of(run).drafts(tmp_path / "files")
    bench.check()
    assert list(bench.parsed.attachments.values()) == [CATALOGUE]
    assert [path.suffix for path in (tmp_path / "files").iterdir()] == [".csv"]
