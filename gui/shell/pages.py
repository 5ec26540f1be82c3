"""The interface that `Flows` needs of the main window, so that neither imports the other."""

from typing import TYPE_CHECKING, Protocol

from gui.common.preferences import Preferences
from gui.shell.notices import Notices

if TYPE_CHECKING:
    from daq.results import Results
    from daq.session import Replay, Session
    from gui.live.recording_page import RecordingPage
    from gui.live.replay_page import ReplayPage
    from gui.setup import SetupPage


class Pages(Protocol):
    """The pages that exist, and the ways to show and close them."""

    preferences: Preferences
    notices: Notices
    page: str
    setup: "SetupPage | None"
    test: "RecordingPage | None"
    replay: "ReplayPage | None"

    def go_to(self, page: str) -> None: ...

    def setup_page(self) -> "SetupPage": ...

    def show_test(self, session: "Session", *, autopilot: bool = False) -> None: ...

    def show_run(self, replay: "Replay", page: str) -> None: ...

    def show_table(self, results: "Results") -> None: ...

    def confirm_leave_table(self) -> bool: ...

    def take_points(self) -> None: ...

    def release_run(self) -> None: ...

    def drop_released_run(self) -> None: ...

    def close_run(self) -> None: ...
