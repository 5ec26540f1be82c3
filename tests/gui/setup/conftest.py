import pytest

from gui.setup import SetupPage
from tests.gui.looks import SMALL_SCREEN
from tests.gui.setup.forms import go, press


@pytest.fixture
def page(qtbot, preferences, tmp_path):
    preferences.folder = tmp_path
    made = SetupPage(preferences)
    qtbot.addWidget(made)
    made.resize(*SMALL_SCREEN)
    made.show()
    yield made
    made.hide()


@pytest.fixture
def start(page):
    """Call it to press Start; it gives the request, or None."""

    def started():
        requests = []
        page.start_requested.connect(requests.append)
        go(page, "Review and start")
        press(page, "Start the test")
        return requests[0] if requests else None

    return started
