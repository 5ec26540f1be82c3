import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QTextDocumentFragment
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from daq.errors import InputError
from daq.i18n import set_language
from gui.common import dialogs
from gui.common.plot import Plot
from gui.common.preferences import Preferences, default_path
from gui.common.tasks import run_task
from gui.common.theme import DARK, LIGHT, Status, apply_theme
from gui.common.widgets import button, column, label, row
from tests.gui.actions import buttons, click
from tests.gui.layout_checks import layout_faults


@pytest.fixture
def owner(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


def luminance(colour):
    parts = QColor(colour).getRgbF()[:3]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_text_has_the_contrast_that_wcag_asks(theme):
    pairs = [(theme.on_accent, theme.accent), (theme.text, theme.window)]
    for colour in map(theme.status, Status):
        pairs += [(colour, theme.window), (colour, theme.tint(colour))]
    for pair in pairs:
        low, high = sorted(map(luminance, pair))
        assert (high + 0.05) / (low + 0.05) >= 4.5, pair


def test_preferences_are_kept_and_announced(preferences, tmp_path):
    heard = []
    preferences.changed.connect(heard.append)
    preferences.theme = "dark"
    preferences.choose_units({"flow": "L/s"})
    for name in ("a", "b", "a"):
        preferences.remember(tmp_path / name)
    again = Preferences()
    assert (again.theme, again.units.text("flow", 0.002)) == ("dark", "2.000 L/s")
    assert [path.name for path in again.recent] == ["a", "b"]
    assert heard[:3] == ["theme", "units", "recent"]


@pytest.mark.parametrize("text", ["{", "[]", '{"units": {"flow": "bar"}, "recent": 3, "theme": 1}'])
def test_damaged_preferences_give_the_defaults(text):
    default_path().parent.mkdir()
    default_path().write_text(text, encoding="utf-8")
    read = Preferences()
    assert (read.theme, read.recent, read.units.unit("flow").symbol) == ("system", [], "m³/h")


def test_a_task_works_on_another_thread_and_calls_back_on_this(owner, finish_tasks):
    seen = []
    here = threading.get_ident
    run_task(owner, lambda task: here(), lambda there: seen.extend([there, here()]))
    finish_tasks()
    assert seen[0] != seen[1] == here()


def test_a_task_can_be_cancelled(qtbot, owner, finish_tasks):
    def endless(task):
        while not threading.Event().wait(0.01):
            task.report(0.5)

    done = []
    run_task(owner, endless, done.append, title="Working")
    qtbot.waitUntil(lambda: bool(buttons(owner, "Cancel")))
    click(owner, "Cancel")
    finish_tasks()
    assert not done


@pytest.mark.parametrize(("error", "logged"), [(InputError("bad 7"), False), (KeyError(7), True)])
def test_errors_are_shown_and_only_unexpected_ones_logged(
    owner, answers, finish_tasks, user_folder, error, logged
):
    def fail(task):
        raise error

    answers.press("OK")
    run_task(owner, fail)
    finish_tasks()
    assert " 7" in answers.seen[0]
    assert (user_folder / "log" / "errors.log").exists() == logged


def test_standard_buttons_follow_the_language():
    texts = []
    for code in ("pt_BR", "en"):
        set_language(code)
        dialogs.translate_qt()
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        texts.append(box.buttons()[0].text().replace("&", ""))
    assert texts == ["Cancelar", "Cancel"]


def test_a_plot_keeps_text_plain_and_follows_the_theme(qtbot):
    plot = Plot()
    qtbot.addWidget(plot)
    plot.set_titles("<b>P & Q</b>", "")
    apply_theme("dark")
    shown = plot.getAxis("bottom").labelText
    assert QTextDocumentFragment.fromHtml(shown).toPlainText() == "<b>P & Q</b>"
    assert plot.backgroundBrush().color() == QColor(DARK.surface)


def test_layout_faults_are_found(owner):
    for widget, x in ((label("A long line of words"), 0), (button("OK"), 20), (button("Out"), 190)):
        widget.setParent(owner)
        widget.setGeometry(x, 0, 60, 40)
    faults = " | ".join(layout_faults(owner, (200, 100)))
    assert "words” is cut" in faults and "overlaps" in faults and "“Out” sticks out" in faults


def test_a_change_in_the_last_event_is_laid_out_before_it_is_judged(owner):
    growing, inner = label(), QWidget()
    inner.setLayout(row(growing, button("OK")))
    inner.layout().addStretch(1)
    owner.setLayout(column(inner))
    every_turn = QTimer(owner, interval=0)
    every_turn.timeout.connect(lambda: growing.setText(growing.text() + "longer "))
    every_turn.start()
    faults = layout_faults(owner, (900, 100))
    every_turn.stop()
    assert growing.text() and faults == []


def test_a_long_message_and_a_large_dialog_stay_on_the_screen(owner, answers):
    fits = []
    room = owner.screen().availableGeometry()
    for _dialog in range(2):
        answers.act(lambda d: fits.append(d.width() < room.width() and d.height() < room.height()))
    dialogs.tell(owner, "Warnings", "A warning.\n" * 200)
    large = QDialog(owner)
    large.resize(5000, 5000)
    dialogs.run_dialog(large)
    assert fits == [True, True]
