"""An .xlsx or .xlsm workbook as grids.

This drives openpyxl's parsers directly. Its read-only sheets would hide which rows are hidden and
which formulas have no value, and its full ones would build every formatted cell.
"""

import io
import posixpath
import re
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl.packaging.relationship import get_dependents
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.functions import fromstring

from xldea.reading.grid import NOT_CALCULATED, Grid, named_cells
from xldea.reading.limits import require_file_size

_FIRST_OWN_FORMAT = 164  # Number formats below this are built in.


def xlsx_grids(name: str, content: bytes) -> list[Grid]:
    reader: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    names = {each.name: each.value or "" for each in reader.parser.defined_names.definedName}
    grids, cells = [], 0
    for sheet, link in reader.parser.find_sheets():
        if not link.Type.endswith("/worksheet"):
            continue
        parser = _Parser(reader, link.target)
        rows: list[Sequence[object]] = []
        for number, row in parser.filled_rows():
            require_file_size(name, rows=number, cells=(cells := cells + len(row)))
            rows += [()] * (number - len(rows))
            rows[number - 1] = row
        named = named_cells(sheet.name, names) | _tables(reader, link.target)
        grids.append(Grid(rows, sheet.name, hidden=parser.hidden_rows(), named=named))
    return grids


class _Parser(WorkSheetParser):
    def __init__(self, reader: Any, part: str) -> None:
        book, source = reader.wb, io.BytesIO(_up_to_last_value(reader.archive.read(part)))
        formats = book._date_formats, book._timedelta_formats
        super().__init__(source, reader.shared_strings, True, book.epoch, *formats)
        # Programs that cannot calculate ask Excel to do so, and some put 0 in the meantime.
        settings = reader.archive.read(reader.parser.workbook_part_name)
        self._stand_ins = (None, 0) if b'fullCalcOnLoad="1"' in settings else (None,)
        own = dict(enumerate(book._number_formats, _FIRST_OWN_FORMAT))
        self._digits = {
            style: len(shown)
            for style, parts in enumerate(book._cell_styles)
            if re.fullmatch("00+", shown := own.get(parts.numFmtId, ""))
        }

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        value, digits = cell["value"], self._digits.get(cell["style_id"])
        if value in self._stand_ins and element.find(FORMULA_TAG) is not None:
            cell["value"] = None if element.get("t") == "str" else NOT_CALCULATED
        elif digits and type(value) is int:  # A code such as 007.
            cell["value"] = f"{value:0{digits}}"
        return cell

    def filled_rows(self) -> Iterator[tuple[int, list[object]]]:
        for number, cells in self.parse():
            if values := {c["column"]: c["value"] for c in cells if c["value"] is not None}:
                yield number, list(map(values.get, range(1, max(values) + 1)))

    def hidden_rows(self) -> frozenset[int]:
        lines: Any = self.row_dimensions
        return frozenset(int(row) for row in lines if lines[row].get("hidden") in ("1", "true"))


def _up_to_last_value(xml: bytes) -> bytes:
    """Without the rows that hold only formatting, of which there may be a million."""
    root = re.search(rb"<((?:\w+:)?)worksheet\b", xml[:2000])
    if root is None:
        return xml
    ends = {tag: b"</%s%s>" % (root[1], tag.encode()) for tag in ("v", "is", "f", "row")}
    row_end, last = ends.pop("row"), max(xml.rfind(end) for end in ends.values())
    if last < 0 or (cut := xml.find(row_end, last)) < 0:
        cut, row_end = xml.find(b"<%srow" % root[1]), b""
    closing = b"</%ssheetData></%sworksheet>" % (root[1], root[1])
    return xml if cut < 0 else xml[:cut] + row_end + closing


def _tables(reader: Any, part: str) -> dict[str, str]:
    if (listed := "{}/_rels/{}.rels".format(*posixpath.split(part))) not in reader.valid_files:
        return {}
    links: Any = get_dependents(reader.archive, listed)
    tables = (fromstring(reader.archive.read(k.target)) for k in links if k.Type.endswith("/table"))
    return {table.get("displayName", "").casefold(): table.get("ref", "") for table in tables}
