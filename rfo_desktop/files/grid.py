"""A spreadsheet file as sheets of cells."""

from __future__ import annotations

import html
import io
import re
import zipfile
from dataclasses import dataclass

from python_calamine import CalamineError, CalamineWorkbook

from rfo_desktop.files.values.cell import Broken, Cell
from rfo_desktop.model.problems import InputError

_ERROR = re.compile(rb'<c\b(?=[^>]*\bt="e")[^>]*\br="([A-Z]+)(\d+)"[^>]*>(?:<f\b[^>]*/>|<f\b.*?</f>)?<v>([^<]*)</v>')
_UNCOMPUTED = re.compile(
    rb'<c\b(?![^>]*\bt="str")[^>]*\br="([A-Z]+)(\d+)"[^>/]*><f\b[^>]*>([^<]*)</f>(?:<v\s*/>|<v></v>)?</c>'
)


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    rows: list[list[Cell]]

    def address(self, row: int, column: int) -> str:
        letters = ""
        column += 1
        while column:
            column, letter = divmod(column - 1, 26)
            letters = chr(65 + letter) + letters
        return f"{self.name}!{letters}{row + 1}"


def read_sheets(content: bytes, name: str) -> list[Sheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            Sheet(title, [list(row) for row in book.get_sheet_by_name(title).to_python(skip_empty_area=False)])
            for title in book.sheet_names
        ]
    except CalamineError as fault:
        raise InputError(f"{name} is not a workbook that can be read ({fault}).") from None
    if zipfile.is_zipfile(io.BytesIO(content)):
        _mark_broken_cells(zipfile.ZipFile(io.BytesIO(content)), sheets)
    return sheets


def _mark_broken_cells(archive: zipfile.ZipFile, sheets: list[Sheet]) -> None:
    """calamine shows an error value and an uncalculated formula as blank."""
    for number, sheet in enumerate(sheets, 1):
        part = f"xl/worksheets/sheet{number}.xml"
        xml = archive.read(part) if part in archive.namelist() else b""
        for pattern, marker in ((_ERROR, b't="e"'), (_UNCOMPUTED, b"</f>")):
            for letters, row, body in pattern.findall(xml) if marker in xml else ():
                text = html.unescape(body.decode())
                broken = Broken(text, f"The cell holds the error {text}.")
                if pattern is _UNCOMPUTED:
                    broken = Broken(f"={text}", "The formula was never calculated. Open and save the file in Excel.")
                column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
                sheet.rows.extend([] for _ in range(int(row) - len(sheet.rows)))
                cells = sheet.rows[int(row) - 1]
                cells.extend([None] * (column + 1 - len(cells)))
                cells[column] = broken
