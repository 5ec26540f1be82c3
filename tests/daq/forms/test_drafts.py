from datetime import date

import pytest

from daq.bench import load_bench, parse_bench
from daq.errors import InputError
from daq.examples import example_folder
from daq.forms import new_drafts, open_drafts, open_plan
from daq.forms.catalogue import preview_catalogue
from daq.forms.expected_results import expected_results, suggested_run
from daq.plan import parse_plan

POINTS = "Q (m3/h);H (m)\n0;30\n10;28\n20;22\n"
NAMING = '[pump]\nrated_speed = "3500 rpm"\n[pump.catalogue]\npoints = "curve.csv"\n'


def save(draft, path):
    text = draft.text_for(path)
    draft.write(path, text)
    draft.stored(path, text)


def test_problems_are_sentences_with_labels_in_place_of_keys():
    bench = new_drafts(None)[0]
    bench.set(("drive",), {"min_frequency": "50 Hz", "max_frequency": "40 Hz"})
    bench.set(("guarantee", "flow"), "5 m3/h")
    bench.check()
    assert bench.problems == {
        ("drive", "min_frequency"): "Needs a larger “Highest frequency” beside it.",
        ("guarantee", "head"): "Fill this in.",
    }


def test_a_bench_saved_elsewhere_still_finds_its_files(tmp_path):
    (tmp_path / "curve.csv").write_text(POINTS, encoding="utf-8")
    (tmp_path / "bench.toml").write_text(NAMING, encoding="utf-8")
    bench = open_drafts(tmp_path / "bench.toml")[0]
    save(bench, tmp_path / "copy" / "bench.toml")
    assert not bench.changed
    assert len(load_bench(bench.path).setup.pump.catalogue.head_points) == 3


def test_a_bench_saved_elsewhere_keeps_its_logo(tmp_path):
    (tmp_path / "logo.png").write_bytes(b"picture")
    (tmp_path / "bench.toml").write_text('[report]\nlogo = "logo.png"', encoding="utf-8")
    bench = open_drafts(tmp_path / "bench.toml")[0]
    save(bench, tmp_path / "copy" / "bench.toml")
    assert list(load_bench(bench.path).attachments.values()) == [b"picture"]


def test_a_change_made_by_another_program_is_not_overwritten(tmp_path):
    bench, path = new_drafts("typed")[0], tmp_path / "bench.toml"
    save(bench, path)
    path.write_text('name = "theirs"', encoding="utf-8")
    bench.set(("name",), "ours")
    with pytest.raises(InputError, match="another program"):
        save(bench, path)
    assert load_bench(path).name == "theirs"


def test_the_wrong_kind_of_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="this is a plan"):
        open_drafts(example_folder("typed") / "plan.toml")
    with pytest.raises(InputError, match="this is a bench"):
        open_plan(example_folder("typed") / "bench.toml")
    (tmp_path / "bad.toml").write_text("name = ", encoding="utf-8")
    with pytest.raises(InputError, match="not valid TOML"):
        open_drafts(tmp_path / "bad.toml")


def test_the_catalogue_preview_passes_through_the_points(tmp_path):
    (tmp_path / "curve.csv").write_text(POINTS, encoding="utf-8")
    read = preview_catalogue(NAMING, tmp_path)
    assert read.curves["head"][0] == pytest.approx((0, 30))
    assert read.curves["head"][-1] == pytest.approx((20 / 3600, 22))
    assert not read.curves["pump_efficiency"]


def test_the_expected_results_say_what_is_lacking():
    plan = parse_plan('[[sweeps]]\nspeeds = ["3000 rpm"]')
    found = expected_results(load_bench(example_folder("two-pumps") / "bench.toml"), plan)
    given = {name for name, reason in found.results.items() if not reason}
    assert given == {"flow", "head", "hydraulic_power", "npsh_available"}
    assert "no active power" in found.results["overall_efficiency"]
    assert "no drive" in found.notes[0]
    assert "Flow, typed in mmHg" in found.readings
    assert all(expected_results(parse_bench(""), None).results.values())


def test_the_suggested_name_is_free_and_safe(tmp_path):
    def suggest():
        return suggested_run(tmp_path, 'KSB 2"/..', simulated=True, day=date(2025, 3, 4))

    assert suggest() == tmp_path / "2025-03-04-KSB-2-simulated.h5"
    suggest().touch()
    assert suggest().name == "2025-03-04-KSB-2-simulated_2.h5"
