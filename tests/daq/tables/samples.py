"""Tables written as other programs write them."""

import re
import struct
import zipfile
from contextlib import contextmanager
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from daq.cli.hints import with_hint
from daq.errors import InputError

HEADERS = ["Vazão (m³/h)", "Pressão de sucção (kPa)", "Pressão de recalque (bar)", "Rotação (rpm)"]
ROWS = [[0, -5.5, 3.125, 3550], [10.5, -12.25, 2.9, 3541], [20.25, -20.1, 0.87, 3530]]
EXPECTED = {
    "flow": ("m³/h", [0, 10.5, 20.25]),
    "suction_pressure": ("kPa", [-5.5, -12.25, -20.1]),
    "discharge_pressure": ("bar", [3.125, 2.9, 0.87]),
    "speed": ("rpm", [3550, 3541, 3530]),
}


def contents(table):
    return {name: (c.unit.symbol, c.values.tolist()) for name, c in table.columns.items()}


def said(table):
    """A table's warnings, as the terminal words them."""
    return " ".join(map(with_hint, table.warnings))


@contextmanager
def refused(pattern):
    """Expect an error which, as the terminal words it, matches the pattern."""
    with pytest.raises(InputError) as caught:
        yield
    assert re.search(pattern, with_hint(caught.value))


def text_file(folder, text, encoding="utf-8", name="table.csv"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def delimited(rows, separator=",", decimal="."):
    def written(cell):
        return cell if isinstance(cell, str) else str(cell).replace(".", decimal)

    return "".join(separator.join(map(written, row)) + "\r\n" for row in rows)


def xlsx(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy hh:mm:ss"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return path


def ods(path, rows, row_attributes=""):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    body = "".join(
        f"<table:table-row {row_attributes}>{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    # LibreOffice pads a styled sheet to its full size with repeated empty cells.
    body += (
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Dados">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def xls(path, rows):
    """The least that Excel 97's format needs: BIFF8 records in a compound file of one stream."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def opening(kind):
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 1997, 0, 6))

    def cell(row, column, value):
        at = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            return record(0x204, at + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, at + struct.pack("<d", value))

    def book(sheet_at):
        sheet = record(0x85, struct.pack("<IBBBB", sheet_at, 0, 0, 5, 0) + b"Dados")
        return opening(5) + record(0x42, struct.pack("<H", 1200)) + sheet + record(0xA)

    cells = b"".join(cell(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row))
    stream = (book(len(book(0))) + opening(0x10) + cells + record(0xA)).ljust(4096, b"\0")
    end, free = 0xFFFFFFFE, 0xFFFFFFFF

    def entry(name, kind, child, first, size):
        fields = (2 * len(name) + 2, kind, 1, free, free, child, first, size)
        return name.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<HBBIII36xIQ", *fields)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16xHHHHH6x10I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0, 0
    )
    chain = struct.pack("<10I", 0xFFFFFFFD, end, *range(3, 10), end)
    folder = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 4096)
    sectors = header.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + folder.ljust(512, b"\0")
    path.write_bytes(sectors + stream)
    return path
