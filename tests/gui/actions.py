"""Using the window as a person does."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QLineEdit, QPlainTextEdit


def buttons(root, text):
    """The visible buttons whose text is `text`, or else begins with it."""
    shown = [each for each in root.findChildren(QAbstractButton) if each.isVisibleTo(root)]
    exact = [each for each in shown if each.text() == text]
    return exact or [each for each in shown if each.text().startswith(text)]


def click(root, text):
    found = buttons(root, text)
    assert found, f"no button “{text}” among {[each.text() for each in buttons(root, '')]}"
    assert found[0].isEnabled(), f"“{text}” is disabled"
    QTest.mouseClick(found[0], Qt.MouseButton.LeftButton)


def double_click(root, text, between):
    """Qt sends the second press as another kind of event. `between` lets the screen catch up."""
    target, left = buttons(root, text)[0], Qt.MouseButton.LeftButton
    QTest.mouseClick(target, left)
    between()
    place, kind = QPointF(target.rect().center()), QEvent.Type.MouseButtonDblClick
    second = QMouseEvent(kind, place, place, left, left, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(target, second)
    QTest.mouseRelease(target, left)
    between()


def words(root):
    """Every visible label's text, one a line."""
    texts = [each.text() for each in root.findChildren(QLabel) if each.isVisibleTo(root)]
    boxes = [each for each in root.findChildren(QPlainTextEdit) if each.isReadOnly()]
    return "\n".join(texts + [each.toPlainText() for each in boxes])


class Answers:
    """Replies to dialogs, in the order queued. `seen` keeps the words of each."""

    def __init__(self):
        self.seen = []
        self.unexpected = []
        self.replies = []
        self.paths = []

    def press(self, text, typing=None):
        """In the next dialog, type into its first field and press a button."""

        def reply(dialog):
            if typing is not None:
                dialog.findChild(QLineEdit).setText(typing)
            click(dialog, text)

        self.replies.append(reply)

    def act(self, reply):
        """Call `reply(dialog)` on the next dialog. It should close it."""
        self.replies.append(reply)

    def path(self, path):
        """Pick this in the next file or folder chooser; None cancels."""
        self.paths.append(path)

    def wait_for(self, dialog):
        dialog.show()
        self.seen.append(words(dialog))
        if self.replies:
            self.replies.pop(0)(dialog)
        else:
            self.unexpected.append(self.seen[-1])
        if dialog.isVisible():
            dialog.reject()
        return dialog.result()

    def choose_path(self, dialog):
        dialog.deleteLater()
        if not self.paths:
            self.unexpected.append(dialog.windowTitle())
            return None
        return self.paths.pop(0)
