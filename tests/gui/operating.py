"""A person at the main window, with a simulated rig on a stepped clock."""

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from daq.bench import parse_bench
from daq.plan import parse_plan
from daq.stream import ManualClock
from gui.common import tasks
from gui.setup import StartRequest
from gui.shell.window import MainWindow
from tests.daq.rigs import DEMO, NO_ZEROS, THREE_FLOWS, eventually, wait
from tests.gui.actions import click, words
from tests.gui.layout_checks import SMALL_SCREEN


class Operator:
    def __init__(self, preferences, path):
        self.path = path
        self.heard = []
        #: Where the next session's clock starts.
        self.clock_start = 0.0
        self.window = MainWindow(preferences, lambda: ManualClock(self.clock_start))
        self.window.resize(*SMALL_SCREEN)
        self.window.show()
        self.window.activateWindow()

    @property
    def page(self):
        return self.window.test

    @property
    def view(self):
        return self.page.session.view

    @property
    def words(self):
        return words(self.window)

    def start(self, bench=DEMO, plan=NO_ZEROS + THREE_FLOWS):
        plan = plan and parse_plan(plan)
        self.window.flows.start(StartRequest(parse_bench(bench), plan, self.path, True, {}, False))
        self.settle()

    def settle(self):
        """Until every command and task has answered, and the screen shows it."""
        for _ in range(2):
            self.until(self._idle)
            if page := self.page or self.window.replay:
                page.refresh()
        self.until(self._idle)

    def _idle(self):
        return not (tasks.busy() or (self.page and self.page.conductor.pending))

    def until(self, condition):
        def came_true():
            QApplication.processEvents()
            return condition()

        eventually(came_true)

    def on_rig(self, command):
        found = self.page.conductor.worker.call(command).result()
        self.settle()
        return found

    def wait(self, seconds, until=lambda view: False):
        return self.on_rig(lambda session: wait(session, seconds, until))

    def wait_for(self, phase):
        assert self.wait(180, lambda view: view.prompt.phase is phase), self.view.prompt

    def reach_step(self):
        self.on_rig(lambda session: session.simulation.reach(session.procedure.prompt.step))

    def take_point(self):
        count = len(self.view.points)
        self.reach_step()
        assert self.wait(180, lambda view: len(view.points) > count), self.view.prompt

    def click(self, text):
        click(self.window, text)
        self.settle()

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        # With no window manager, nothing gives the keys back after a dialog.
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)
        QTest.keyClick(self.window.focusWidget() or self.window, key, modifier)
        self.settle()

    def type(self, text):
        QTest.keyClicks(self.window.focusWidget(), text)
        self.press(Qt.Key.Key_Return)

    def tick(self, box):
        QTest.mouseClick(box, Qt.MouseButton.LeftButton, pos=QPoint(6, box.height() // 2))
        self.settle()

    def leave(self):
        self.window.shut_down()
        tasks.cancel_all()
        self.until(lambda: not tasks.busy())
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
