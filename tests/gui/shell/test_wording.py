"""What the window says: all of it translated, with no file key and no English."""

import re
from itertools import product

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
    QTableView,
    QWidget,
)

from daq import i18n
from daq.examples import example_text
from daq.forms import drafts, instruments
from daq.session import Autopilot
from daq.study.messages import refusal
from daq.units import Kind, units_of
from gui.common.legend import Legend
from gui.common.wording import for_window
from tests.portuguese import foreign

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


def not_portuguese(root):
    """The keys, driver ids and English on `root`, in its tables' cells and its legends too."""
    texts = set()
    for widget in (root, *root.findChildren(QWidget)):
        texts.update(texts_of(widget))
        if isinstance(widget, Legend):
            texts.update(name for name, _series in widget._entries)
        elif isinstance(widget, QTableView) and (model := widget.model()):
            cells = product(range(model.rowCount()), range(model.columnCount()))
            texts.update(str(model.index(*cell).data() or "") for cell in cells)
    return {text for text in texts if foreign(re.sub(r"</?span>|\brun\b", " ", text))}


@pytest.fixture
def pseudo(monkeypatch, preferences):
    catalogue = Pseudo(i18n._catalogue("pt_BR"))
    monkeypatch.setattr(i18n, "_catalogue", lambda code: catalogue)
    preferences.language = "pt_BR"
    i18n.set_language("pt_BR")
    return catalogue


def test_a_string_that_was_never_marked_is_found(pseudo, qtbot):
    qtbot.addWidget(root := QWidget())
    for text in (i18n._("Save") + " 3 m³/h", i18n._("Save") + " now", i18n._("Not in a catalogue")):
        QLabel(text, root)
    assert unmarked(root, set()) == {"⟦Salvar⟧ now", "Not in a catalogue"}
    assert not_portuguese(root) == {"⟦Salvar⟧ now", "Not in a catalogue"}


def test_an_error_names_a_field_and_not_its_key():
    i18n.set_language("pt_BR")
    error = refusal("no_system_curve", reason="")
    assert "[system]" in error.cause and "descreva “Instalação” na bancada" in for_window(error)


def test_every_page_is_translated(pseudo, operator, answers, tmp_path, monkeypatch):
    monkeypatch.setattr(instruments, "port_choices", list)
    window, found = operator.window, set()
    with monkeypatch.context() as patch:
        # Brackets cannot stand in an instrument's name.
        patch.setattr(i18n, "_catalogue", lambda code: dict(pseudo))
        files = {name: example_text("demo", name) for name in ("bench.toml", "plan.toml")}
    monkeypatch.setattr(drafts, "example_text", lambda example, name: files[name])
    values = " ".join(re.findall(r'= ".*"', "".join(files.values())))
    own = set(WORD.findall(f"{values} {tmp_path} {window.preferences.folder} run"))

    def look(root=window):
        operator.settle()
        found.update(unmarked(root, own), not_portuguese(root))

    def look_at_dialog(text):
        answers.act(look)
        operator.click(i18n._(text))

    look_at_dialog("Preferences")
    window.flows.new_test("demo")
    operator.settle()
    for position in range(window.setup.guide.list.count()):
        window.setup.guide.go(position)
        look(window.setup.guide.current)
    operator.start(files["bench.toml"])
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
    table = tmp_path / "run.csv"
    rows = [f"{flow};{40 - flow**2 // 100};3000;{2 + flow // 10}" for flow in range(0, 51, 10)]
    headings = "Vazão (m3/h);HMT (m);Rotação (rpm);Potência ativa (kW)"
    table.write_text("\n".join([headings, *rows]), encoding="utf-8")
    own.update(WORD.findall(headings))
    answers.act(look)
    window.flows.open_path(table)
    look()
    assert not found, "\n".join(found)
