import os
from pathlib import Path

import pytest
from hypothesis import settings

from daq.i18n import set_language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["PUMPBENCH_LANGUAGE"] = "en"

settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def english():
    yield
    set_language(None)


@pytest.fixture(scope="session")
def public_data():
    """Real measurements. Their licences keep them out of the repository."""
    beside = Path(__file__).resolve().parents[2] / "shared" / "data" / "public"
    folder = Path(os.environ.get("PUMPBENCH_PUBLIC_DATA", beside))
    if not folder.is_dir():
        pytest.skip("the public measurements are absent: set PUMPBENCH_PUBLIC_DATA to their folder")
    return folder
