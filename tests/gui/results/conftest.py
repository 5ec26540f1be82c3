import pytest

from daq.bench import parse_bench
from daq.results import load_results
from gui.results import ResultsPage
from tests.gui.results.pump import BENCH, go, write_table


@pytest.fixture
def results(tmp_path):
    return load_results(write_table(tmp_path / "pump.csv", simulated="yes"), parse_bench(BENCH))


@pytest.fixture
def page(qtbot, preferences, results, finish_tasks):
    page = ResultsPage(preferences)
    qtbot.addWidget(page)
    page.resize(1366, 640)
    page.show()
    page.show_results(results)
    finish_tasks()
    go(page, "Points")
    return page
