"""Tables on the clipboard, as numbers that a spreadsheet reads alike in any locale."""

import html
import math
from collections.abc import Sequence

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QGuiApplication

from daq.export.csv_form import csv_text
from daq.report.elements import Cell

_EXCEL = "urn:schemas-microsoft-com:office:excel"


def copy_rows(rows: Sequence[Sequence[Cell]]) -> None:
    """What is written follows the system's decimal mark, as spreadsheets do, not our language."""
    comma = QLocale.system().decimalPoint() == ","
    data = QMimeData()
    data.setText("".join("\t".join(_plain(cell, comma) for cell in row) + "\n" for row in rows))
    body = "".join(f"<tr>{''.join(_marked(cell, comma) for cell in row)}</tr>" for row in rows)
    head = '<head><meta charset="utf-8"></head>'
    data.setHtml(f'<html xmlns:x="{_EXCEL}">{head}<body><table>{body}</table></body></html>')
    QGuiApplication.clipboard().setMimeData(data)


def _plain(cell: Cell, comma: bool) -> str:
    if isinstance(cell, str):
        cell = " ".join(cell.replace('"', "”").split())
    return csv_text(cell, brazilian=comma)


def _marked(cell: Cell, comma: bool) -> str:
    """Excel takes a number from x:num and Calc from sdval, each always with a point."""
    text = html.escape(_plain(cell, comma))
    if isinstance(cell, str):
        return f"<td style='mso-number-format:\"\\@\"'>{text}</td>"
    if cell is None or not math.isfinite(cell):
        return "<td></td>"
    return f'<td x:num="{cell:.12g}" sdval="{cell:.12g}">{text}</td>'
