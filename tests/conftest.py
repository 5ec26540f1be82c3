import itertools
import os
from pathlib import Path

import pytest
from hypothesis import settings

from daq.i18n import set_language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["PUMPBENCH_LANGUAGE"] = "en"

settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def log_folder(tmp_path_factory):
    """No test, and no process that a test starts, writes to the real user's log."""
    os.environ["PUMPBENCH_LOG_DIR"] = str(tmp_path_factory.mktemp("log"))


@pytest.fixture(autouse=True)
def english():
    yield
    set_language(None)


@pytest.fixture(scope="session", autouse=True)
def rescue_folders(tmp_path_factory):
    """No test, and no program that one starts, may write in the user's own rescue folder."""
    folder = tmp_path_factory.mktemp("rescue")
    os.environ["PUMPBENCH_RESCUE_FOLDER"] = str(folder / "shared")
    return (folder / str(number) for number in itertools.count())


@pytest.fixture(autouse=True)
def rescue_folder(rescue_folders, monkeypatch):
    folder = next(rescue_folders)
    monkeypatch.setenv("PUMPBENCH_RESCUE_FOLDER", str(folder))
    return folder


@pytest.fixture(scope="session")
def public_data():
    """Real measurements. Their licences keep them out of the repository."""
    beside = Path(__file__).resolve().parents[2] / "shared" / "data" / "public"
    folder = Path(os.environ.get("PUMPBENCH_PUBLIC_DATA", beside))
    if not folder.is_dir():
        pytest.skip("the public measurements are absent: set PUMPBENCH_PUBLIC_DATA to their folder")
    return folder
