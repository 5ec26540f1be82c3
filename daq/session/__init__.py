"""A test in progress or in replay. The window, the terminal and the tests all drive these."""

from daq.session.autopilot import Autopilot as Autopilot
from daq.session.drive_control import DriveState as DriveState
from daq.session.replay import Replay as Replay
from daq.session.session import Session as Session
from daq.session.starting import (
    resume_session as resume_session,
    start_session as start_session,
    watch_session as watch_session,
)
from daq.session.thread import SessionThread as SessionThread
from daq.session.view import View as View
