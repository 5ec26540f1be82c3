"""A test in progress or in replay. The window, the terminal and the tests all drive these."""

from daq.session.autopilot import Autopilot
from daq.session.drive_control import DriveState
from daq.session.replay import Replay
from daq.session.session import Session
from daq.session.starting import resume_session, start_session
from daq.session.thread import SessionThread
from daq.session.view import View

__all__ = [
    "Autopilot",
    "DriveState",
    "Replay",
    "Session",
    "SessionThread",
    "View",
    "resume_session",
    "start_session",
]
