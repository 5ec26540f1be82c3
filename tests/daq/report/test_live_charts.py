import pytest

from daq.bench import load_bench
from daq.examples import example_folder
from daq.plan import load_plan
from daq.report.live_charts import live_curves
from daq.results import Results
from daq.units import DisplayUnits


def charts_before_any_point(example, plan="plan.toml"):
    folder = example_folder(example)
    results = Results((), load_bench(folder / "bench.toml"))
    return live_curves(results, load_plan(folder / plan).steps, DisplayUnits())


def test_the_catalogue_is_drawn_for_each_planned_frequency_by_the_affinity_law():
    shut_off = [series.y[0] for series in charts_before_any_point("demo")[0].series]
    assert [head / shut_off[0] for head in shut_off] == pytest.approx([1, 25 / 36, 16 / 36])


def test_the_charts_suit_the_bench_and_the_plan():
    assert [chart.key for chart in charts_before_any_point("two-pumps")] == ["head-flow"]
    assert charts_before_any_point("set2", "npsh-plan.toml")[-1].key == "head-npsh_available"
