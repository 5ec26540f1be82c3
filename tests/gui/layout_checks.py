"""Finds what a person would see as clipped or overlapping."""

from itertools import combinations

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QSplitterHandle,
    QTabBar,
    QWidget,
)

#: What a 1366×768 screen leaves beside the title bar and the task bar, when scaled to 125 %.
SMALL_SCREEN = (1092, 550)
SMALL_PAGE = (1092, 500)
SMALL_DIALOG = (1076, 530)
_DEEPEST = 15
_COMPOUND = (QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QTabBar)


def layout_faults(root, size=None):
    """Show `root`, at `size` if given, and describe each fault. An empty list is a pass."""
    if size:
        root.resize(*size)
    root.show()
    for _ in range(3):
        QApplication.processEvents()
    faults = [] if _laid_out(root) else ["the layout never comes to rest"]
    if size and (root.width() > size[0] or root.height() > size[1]):
        faults.append(f"needs {root.width()}×{root.height()}, more than {size[0]}×{size[1]}")
    return faults + list(_faults_in(root))


def _laid_out(root):
    """Let Qt place what the last event changed, with no timer or task let in to change more."""
    before, still = None, 0
    for _ in range(100):
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        places = [each.geometry() for each in root.findChildren(QWidget) if each.isVisible()]
        before, still = places, still + 1 if places == before else 0
        # A request climbs one parent in each pass, and may move nothing on its way up.
        if still == _DEEPEST:
            return True
    return False


def _faults_in(parent):
    children = [
        child
        for child in parent.children()
        if isinstance(child, QWidget) and child.isVisible() and not child.isWindow()
    ]
    scrolled = isinstance(parent.parent(), QAbstractScrollArea)
    for child in children:
        if isinstance(child, QSplitterHandle) or child.size().isEmpty():
            if isinstance(child, QLabel) and child.text():
                yield f"{_name(child)} has no room"
            continue
        if not scrolled and not parent.rect().contains(child.geometry()):
            yield f"{_name(child)} sticks out of {_name(parent)}"
        if _text_is_cut(child):
            yield f"{_name(child)} is cut at {child.width()}×{child.height()}"
        if not isinstance(child, _COMPOUND):
            yield from _faults_in(child)
    solid = [child for child in children if not isinstance(child, QSplitterHandle)]
    for one, other in combinations(solid, 2):
        shared = one.geometry().intersected(other.geometry())
        if min(shared.width(), shared.height()) > 2:
            yield f"{_name(one)} overlaps {_name(other)}"


def _text_is_cut(widget):
    if isinstance(widget, QLabel) and widget.text():
        if widget.wordWrap():
            room = widget.contentsRect()
            flags = Qt.TextFlag.TextWordWrap
            needed = widget.fontMetrics().boundingRect(room, flags, widget.text())
            return needed.height() > room.height() + 1 or needed.width() > room.width() + 1
    elif not (isinstance(widget, QAbstractButton) and widget.text()):
        return False
    needed = widget.minimumSizeHint()
    return needed.width() > widget.width() + 1 or needed.height() > widget.height() + 1


def _name(widget):
    text = widget.text() if isinstance(widget, QLabel | QAbstractButton) else widget.objectName()
    return f"{type(widget).__name__} “{text[:40]}”"
