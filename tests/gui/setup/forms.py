"""Filling in the set-up's forms by keys and clicks."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QPlainTextEdit

from gui.setup.guide import Guide
from tests.gui.actions import buttons, click


def section(root):
    return root.findChild(Guide).current


def pick_row(listed, text):
    (item,) = listed.findItems(text, Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchCaseSensitive)
    listed.scrollToItem(item)
    where = listed.visualItemRect(item).center()
    QTest.mouseClick(listed.viewport(), Qt.MouseButton.LeftButton, pos=where)


def go(root, title):
    guide = root.findChild(Guide)
    page = next(at for at, each in enumerate(guide.sections) if title in each.title)
    if guide.list.isRowHidden(page):
        click(guide.more, "More")
    pick_row(guide.list, title)


def cell(root, label):
    found = [each for each in section(root).cells if each.field.label == label]
    assert found, f"no “{label}” among {[each.field.label for each in section(root).cells]}"
    QApplication.processEvents()
    assert found[-1].isVisible(), f"“{label}” is folded away"
    return found[-1]


def retype(field, text):
    QTest.keySequence(field, QKeySequence.StandardKey.SelectAll)
    QTest.keyClick(field, Qt.Key.Key_Delete)
    for character in text:
        key = Qt.Key.Key_Return if character == "\n" else 0
        press = QKeyEvent(QKeyEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, character)
        QApplication.sendEvent(field, press)


def fill(root, label, text, unit=None):
    place = cell(root, label)
    retype(place.findChild(QLineEdit) or place.findChild(QPlainTextEdit), text)
    if unit:
        _select(place.findChildren(QComboBox)[-1], unit)


def choose(root, label, text):
    _select(cell(root, label).findChild(QComboBox), text)


def _select(box, text):
    position = box.findText(text, Qt.MatchFlag.MatchExactly)
    position = position if position >= 0 else box.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert position >= 0, f"no “{text}” among {[box.itemText(i) for i in range(box.count())]}"
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(position, 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def add(root, text):
    """From the menu of the instruments or the channels."""
    menu = section(root).menu
    menu.popup(root.pos())
    menu.setActiveAction(next(each for each in menu.actions() if each.text().startswith(text)))
    QTest.keyClick(menu, Qt.Key.Key_Return)


def tick(root, text):
    QApplication.processEvents()
    QTest.keyClick(buttons(root, text)[0], Qt.Key.Key_Space)


def press(root, text):
    QApplication.processEvents()
    click(root, text)
