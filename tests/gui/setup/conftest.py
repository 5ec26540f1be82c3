import pytest

from gui.setup import SetupPage
from tests.gui.layout_checks import SMALL_SCREEN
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
def start(page, finish_tasks):
    """Call it to press Start; it gives the request, or None."""

    def started():
        requests = []
        page.start_requested.connect(requests.append)
        go(page, "Review and start")
        finish_tasks()
        press(page, "Start the test")
        finish_tasks()
        return requests[0] if requests else None

    return started
