"""Light and dark colours. State always has a symbol too, and each series its own marker."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

_TICK = Path(__file__).with_name("tick.svg").as_posix()
_ICON = Path(__file__).with_name("icon.svg").as_posix()
_MARKERS = ("o", "s", "t1", "d", "t", "p", "star", "h")


class Status(StrEnum):
    GOOD = "good"
    WARNING = "warning"
    BAD = "bad"
    INFO = "info"
    IDLE = "idle"

    @property
    def symbol(self) -> str:
        return {"good": "✓", "warning": "▲", "bad": "✕", "info": "●", "idle": "○"}[self]


@dataclass(frozen=True)
class Theme:
    dark: bool
    window: str
    surface: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    good: str
    warning: str
    bad: str
    #: Okabe and Ito's colours, lightened on a dark ground.
    series: tuple[str, ...]

    def status(self, status: Status) -> str:
        colours = {"good": self.good, "warning": self.warning, "bad": self.bad, "info": self.accent}
        return colours.get(status, self.muted)

    def colour(self, group: int | None) -> str:
        """Of a series; None is grey."""
        return self.muted if group is None else self.series[group % len(self.series)]

    def tint(self, colour: str, share: float = 0.13) -> str:
        """A little of `colour` over the surface, as a ground for text."""
        return _mixed(colour, self.surface, share)


@cache
def _mixed(colour: str, ground: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(ground[1:]), strict=True)
    return "#" + bytes(round(a * share + b * (1 - share)) for a, b in pairs).hex()


LIGHT = Theme(
    dark=False,
    window="#eef1f5",
    surface="#ffffff",
    border="#d0d7e0",
    text="#16202c",
    muted="#5a6675",
    accent="#0b63b0",
    on_accent="#ffffff",
    good="#0a7350",
    warning="#935800",
    bad="#bd2318",
    series=("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
)
DARK = Theme(
    dark=True,
    window="#12171e",
    surface="#1c232d",
    border="#364150",
    text="#e8edf3",
    muted="#9ba8b8",
    accent="#62b1f5",
    on_accent="#08131f",
    good="#45d3a0",
    warning="#f4bb4f",
    bad="#ff8578",
    series=("#4DA6E8", "#F5833C", "#2CC59A", "#E296C0", "#F0C030", "#A5DBF7", "#FFFFFF"),
)


class Themes(QObject):
    """`changed` tells whatever paints itself to do so again."""

    changed = Signal()
    current = LIGHT


@cache
def themes() -> Themes:
    return Themes()


def theme() -> Theme:
    return themes().current


def marker(group: int | None) -> str:
    """The pyqtgraph symbol of a series."""
    return _MARKERS[(group or 0) % len(_MARKERS)]


def apply_theme(choice: str = "system") -> None:
    """`choice` is "light", "dark" or "system"."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if choice == "dark" or (choice == "system" and system_dark) else LIGHT
    if app.styleSheet() and chosen is theme():
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
        app.setWindowIcon(QIcon(_ICON))
        font = app.font()
        font.setPointSizeF(max(font.pointSizeF(), 10))
        app.setFont(font)
    themes().current = chosen
    app.setPalette(_palette(chosen))
    app.setStyleSheet(_style_sheet(chosen))
    themes().changed.emit()


def _palette(t: Theme) -> QPalette:
    palette, role = QPalette(QColor(t.surface), QColor(t.window)), QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    colours = dict.fromkeys(texts, t.text) | {
        role.Base: t.surface,
        role.AlternateBase: t.tint(t.muted, 0.07),
        role.ToolTipBase: t.surface,
        role.PlaceholderText: t.muted,
        role.Highlight: t.accent,
        role.Accent: t.accent,
        role.Link: t.accent,
        role.HighlightedText: t.on_accent,
        role.Mid: t.border,
    }
    for each, colour in colours.items():
        palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(t.tint(t.muted, 0.6)))
    return palette


def _style_sheet(t: Theme) -> str:
    statuses = "".join(
        f"""
        QLabel[status="{status}"] {{ color: {t.status(status)}; }}
        QFrame[role="banner"][status="{status}"] {{ background: {t.tint(t.status(status))};
            border: 1px solid {t.status(status)}; border-radius: 6px; }}"""
        for status in Status
    )
    return f"""
        QFrame[role="card"] {{ background: {t.surface}; border: 1px solid {t.border};
            border-radius: 8px; }}
        QLabel[role="title"] {{ font-size: 24px; font-weight: 600; }}
        QLabel[role="heading"] {{ font-size: 16px; font-weight: 600; }}
        QLabel[role="muted"] {{ color: {t.muted}; }}
        QLabel[role="banner"] {{ padding: 5px 8px; }}
        QPushButton {{ background: {t.surface}; border: 1px solid {t.border}; border-radius: 6px;
            padding: 5px 12px; outline: none; }}
        QPushButton:hover, QPushButton:checked {{ background: {t.tint(t.accent)}; }}
        QPushButton:pressed {{ background: {t.tint(t.accent, 0.3)}; }}
        QPushButton:focus, QPushButton:checked {{ border-color: {t.accent}; }}
        QPushButton[role="primary"] {{ background: {t.accent}; color: {t.on_accent};
            border-color: {t.accent}; font-weight: 600; }}
        QPushButton[role="primary"]:hover {{ background: {t.tint(t.accent, 0.85)}; }}
        QPushButton[role="primary"]:focus {{ border-color: {t.text}; }}
        QPushButton[role="danger"] {{ color: {t.bad}; border-color: {t.bad}; }}
        QPushButton:disabled, QPushButton[role="primary"]:disabled {{ background: {t.window};
            color: {t.tint(t.muted, 0.6)}; border-color: {t.border}; }}
        QFrame[role="bar"] {{ background: {t.surface}; border-bottom: 1px solid {t.border}; }}
        QPushButton[role="page"], QPushButton[role="page"]:disabled {{ background: transparent;
            border: none; border-bottom: 3px solid transparent; border-radius: 0;
            padding: 3px 11px 0; font-size: 15px; }}
        QPushButton[role="page"]:hover, QPushButton[role="page"]:focus {{
            background: {t.tint(t.accent)}; }}
        QPushButton[role="page"]:checked {{ color: {t.accent}; border-bottom-color: {t.accent}; }}
        QProgressBar {{ background: {t.tint(t.muted, 0.2)}; border: none; border-radius: 3px; }}
        QProgressBar::chunk {{ background: {t.accent}; border-radius: 3px; }}
        QLineEdit {{ background: {t.surface}; border: 1px solid {t.border}; border-radius: 4px;
            padding: 3px 4px; }}
        QPlainTextEdit {{ border: 1px solid {t.border}; border-radius: 4px; }}
        QLineEdit:focus, QPlainTextEdit:focus {{ border-color: {t.accent}; }}
        QLineEdit[status="bad"] {{ border-color: {t.bad}; }}
        QCheckBox::indicator {{ width: 12px; height: 12px; border-radius: 2px;
            border: 1px solid {t.muted}; background: {t.surface}; }}
        QCheckBox::indicator:checked {{ image: url("{_TICK}"); border-color: {t.accent}; }}
        QRadioButton::indicator {{ width: 12px; height: 12px; border-radius: 8px;
            border: 2px solid {t.muted}; }}
        QRadioButton::indicator:checked {{ background: {t.accent}; border-color: {t.accent}; }}
        QSlider:horizontal {{ min-height: 18px; }}
        QSlider::groove:horizontal {{ height: 6px; border-radius: 3px;
            background: {t.tint(t.muted, 0.3)}; }}
        QSlider::handle:horizontal {{ width: 16px; margin: -5px 0; border-radius: 8px;
            background: {t.accent}; }}
        QSlider::handle:horizontal:focus {{ background: {t.text}; }}
        QScrollBar {{ background: {t.tint(t.muted, 0.08)}; }}
        QScrollBar:vertical {{ width: 13px; }}
        QScrollBar:horizontal {{ height: 13px; }}
        QScrollBar::handle {{ background: {t.tint(t.muted, 0.55)}; border-radius: 4px;
            margin: 2px; }}
        QScrollBar::handle:vertical {{ min-height: 24px; }}
        QScrollBar::handle:horizontal {{ min-width: 24px; }}
        QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
        QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
        QTabWidget::pane {{ border: none; }}
        QTabBar::tab {{ padding: 6px 12px; color: {t.muted};
            border-bottom: 2px solid transparent; }}
        QTabBar::tab:selected {{ color: {t.text}; border-bottom-color: {t.accent}; }}
        QHeaderView {{ background: transparent; }}
        QHeaderView::section {{ background: {t.surface}; color: {t.muted}; border: none;
            border-bottom: 1px solid {t.border}; padding: 4px 6px; }}
        QToolTip {{ background: {t.surface}; color: {t.text}; border: 1px solid {t.border}; }}
        {statuses}
    """
