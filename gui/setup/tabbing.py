"""The order in which Tab goes through forms that are built anew as they are filled in."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QWidget


def tab_stops(root: QWidget) -> list[QWidget]:
    """What Tab should visit, in the order of the layouts rather than the order of making."""
    if root.isHidden() or not root.isEnabled():
        return []
    if isinstance(root, QScrollArea):
        return tab_stops(content) if (content := root.widget()) else []
    if root.focusPolicy() & Qt.FocusPolicy.TabFocus:
        return [root]
    return _stops_in(layout) if (layout := root.layout()) else []


def _stops_in(layout: QLayout) -> list[QWidget]:
    stops: list[QWidget] = []
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        if widget := item.widget():
            stops += tab_stops(widget)
        elif inner := item.layout():
            stops += _stops_in(inner)
    return stops
