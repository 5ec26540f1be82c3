"""What the window says: all of it translated, and none of it about the command line."""

import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLabel,
    QLineEdit,
    QListWidget,
    QMenu,
    QTabBar,
    QWidget,
)

from daq import i18n
from daq.forms import instruments
from daq.session import Autopilot
from daq.units import Kind, units_of
from tests.daq.rigs import DEMO
from tests.gui.results.pump import write_table

WORD = re.compile(r"[^\W\d_]{3,}")
UNITS = " ".join(unit.symbol for kind in Kind for unit in units_of(kind))
#: Names and symbols that read the same in every language.
NEUTRAL = {"pumpbench", "Ctrl", "PgUp", "PgDown", "min", "patm", "span", "utf"}
NEUTRAL |= {"ASCII", "RTU", "TCP", "ABCD", "BADC", "CDAB", "DCBA", "NPSH", "PCHIP", "Spline"}
NEUTRAL |= {"Churchill", "Colebrook", "Swamee", "Jain", "Moreno", "Keysight", "DAQ", "LabJack"}
NEUTRAL |= {"English", "Português", "Brasil", *WORD.findall(UNITS)}


class Pseudo(dict):
    """Portuguese, with each message in brackets."""

    def get(self, message, default=None):
        return f"⟦{self[message]}⟧" if message in self else message


def texts_of(widget):
    yield from (widget.toolTip(), widget.accessibleName(), widget.windowTitle())
    if isinstance(widget, QLabel | QAbstractButton):
        yield widget.text()
    elif isinstance(widget, QLineEdit):
        yield widget.placeholderText()
    elif isinstance(widget, QComboBox):
        yield from map(widget.itemText, range(widget.count()))
    elif isinstance(widget, QTabBar):
        yield from map(widget.tabText, range(widget.count()))
    elif isinstance(widget, QListWidget):
        yield from (widget.item(at).text() for at in range(widget.count()))
    elif isinstance(widget, QMenu):
        yield from (action.text() for action in widget.actions())
    elif isinstance(widget, QHeaderView) and widget.orientation() is Qt.Orientation.Horizontal:
        for at in range(widget.count()):
            yield str(widget.model().headerData(at, widget.orientation()))


def unmarked(root, own):
    """The words on `root` that are outside every bracket, and are not among the user's `own`."""
    found = set()
    for widget in (root, *root.findChildren(QWidget)):
        if isinstance(widget.window(), QFileDialog) or isinstance(widget.parent(), QTabBar):
            # Qt translates its own.
            continue
        for text in texts_of(widget):
            bare, count = re.sub(r"\w+\.[a-z]\w+", " ", text), 1  # names of files and sources
            while count:
                bare, count = re.subn(r"⟦[^⟦⟧]*⟧", " ", bare)
            if set(WORD.findall(bare)) - NEUTRAL - own:
                found.add(text)
    return found


@pytest.fixture
def pseudo(monkeypatch, preferences):
    catalogue = Pseudo(i18n._catalogue("pt_BR"))
    monkeypatch.setattr(i18n, "_catalogue", lambda code: catalogue)
    preferences.language = "pt_BR"
    i18n.set_language("pt_BR")


def test_a_string_that_was_never_marked_is_found(pseudo, qtbot):
    qtbot.addWidget(root := QWidget())
    for text in (i18n._("Save") + " 3 m³/h", i18n._("Save") + " now", i18n._("Not in a catalogue")):
        QLabel(text, root)
    assert unmarked(root, set()) == {"⟦Salvar⟧ now", "Not in a catalogue"}


def test_every_page_is_translated(pseudo, operator, answers, tmp_path, monkeypatch):
    monkeypatch.setattr(instruments, "port_choices", list)
    window, found = operator.window, set()
    values = " ".join(re.findall(r'= ".*"|instruments\.\w+', DEMO))
    own = set(WORD.findall(f"{values} {tmp_path} {window.preferences.folder} run"))

    def look(root=window):
        operator.settle()
        found.update(unmarked(root, own))

    def look_at_dialog(text):
        answers.act(look)
        operator.click(i18n._(text))

    look_at_dialog("Preferences")
    window.flows.new_test("demo")
    operator.settle()
    for position in range(window.setup.guide.list.count()):
        window.setup.guide.go(position)
        look(window.setup.guide.current)
    operator.start()
    operator.on_rig(lambda session: Autopilot(session).run())
    for index in range(operator.page.dashboard.tabs.count()):
        operator.page.dashboard.tabs.setCurrentIndex(index)
        operator.settle()
    look()
    operator.page.finish()
    look()
    for _view in range(window.results.contents.count()):
        QTest.keyClick(window.results.contents, Qt.Key.Key_Down)
        look(window.results)
    look_at_dialog("Export…")
    window.go_to("replay")
    look_at_dialog("Move the window…")
    answers.path(tmp_path / "run.txt")
    look_at_dialog("Merge an analyser's log…")
    table = write_table(tmp_path / "run.csv")
    answers.act(look)
    window.flows.open_path(table)
    look()
    assert not found, "\n".join(found)
