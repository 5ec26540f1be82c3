import pytest
from reportlab import platypus

from daq.export import front_page, pdf
from daq.results import load_results
from tests.daq.export.factories import simulated_run


@pytest.fixture(scope="session")
def export_run(tmp_path_factory):
    return simulated_run(tmp_path_factory.mktemp("export") / "run.h5")


@pytest.fixture(scope="session")
def run_points(export_run):
    return load_results(export_run)


@pytest.fixture
def charts(monkeypatch):
    """The charts that a report asks for, by key. Drawing them is slow, and tested elsewhere."""
    asked = {}

    def noted(make, height):
        (drawn,) = make.args
        asked.update({each.key: each for each in (drawn if isinstance(drawn, tuple) else [drawn])})
        return platypus.Spacer(1, height)

    for module in (front_page, pdf):
        monkeypatch.setattr(module, "VectorFigure", noted)
    return asked
