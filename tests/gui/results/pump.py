"""An invented pump, H = 40 − 0.01·Q² with Q in m³/h, and the hands that work its page."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.actions import buttons, click

FLOWS = (0, 5, 10, 20, 30, 40, 45)
BENCH = """
format = 1
[pump]
impeller = "150 mm"
rated_speed = "3000 rpm"
[guarantee]
flow = "30 m3/h"
head = "33 m"
grade = "3B"
[channels.flow]
source = "manual"
unit = "m3/h"
accuracy = "1 % of reading"
"""


def write_table(path, wear=1.0, simulated="no"):
    """The last point is excluded."""
    lines = ["Flow (m3/h);Head (m);Speed (rpm);Active power (kW);Excluded;Simulated"]
    for flow in FLOWS:
        head, excluded = wear * (40 - 0.01 * flow**2), "yes" if flow == 45 else "no"
        lines.append(f"{flow};{head:.4f};3000;{2 + 0.075 * flow:.4f};{excluded};{simulated}")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def pick(combo, text):
    """From the opened list, by keys."""
    index = combo.findText(text)
    assert index >= 0, f"no “{text}” among {[combo.itemText(i) for i in range(combo.count())]}"
    combo.showPopup()
    QTest.keyClick(combo.view(), Qt.Key.Key_Home)
    for _ in range(index):
        QTest.keyClick(combo.view(), Qt.Key.Key_Down)
    QTest.keyClick(combo.view(), Qt.Key.Key_Return)
    assert combo.currentText() == text


def enter(edit, text):
    edit.selectAll()
    QTest.keyClick(edit, Qt.Key.Key_Delete)
    QTest.keyClicks(edit, text)
    QTest.keyClick(edit, Qt.Key.Key_Return)


def click_at(view, rect):
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=rect.center())


def entries(page):
    return [page.contents.item(at).text() for at in range(page.contents.count())]


def go(page, title):
    """To the entry that ends so, unfolding those not computed if need be."""
    if not any(each.endswith(title) for each in entries(page)):
        go(page, next(each for each in entries(page) if each.startswith("▸")))
    (item,) = page.contents.findItems(
        title, Qt.MatchFlag.MatchEndsWith | Qt.MatchFlag.MatchCaseSensitive
    )
    page.contents.scrollToItem(item)
    click_at(page.contents, page.contents.visualItemRect(item))


def settle(page, name):
    """Press the button beside an assumption."""
    if buttons(page.summary, "Show") and not buttons(page.summary, "Show fewer"):
        click(page.summary, "Show")
    (found,) = (b for b in buttons(page.summary, "State it…") if b.accessibleName() == name)
    QTest.mouseClick(found, Qt.MouseButton.LeftButton)


def shown(view, heading):
    """A table's column, as the eye reads it."""
    model = view.model()
    at = next(i for i, each in enumerate(view.table.headings) if each.startswith(heading))
    return [model.index(row, at).data().strip() for row in range(model.rowCount())]
