import pytest

from daq.results import load_results
from tests.daq.export.factories import simulated_run


@pytest.fixture(scope="session")
def export_run(tmp_path_factory):
    return simulated_run(tmp_path_factory.mktemp("export") / "run.h5")


@pytest.fixture(scope="session")
def run_points(export_run):
    return load_results(export_run)
