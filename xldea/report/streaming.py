"""The middle rows of long tables, written straight into the file as it is saved.

As openpyxl's cells, a report on 100,000 units would take minutes and gigabytes.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.cell import Cell
from openpyxl.workbook import Workbook
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

_ROWS_AT_ONCE = 2000


@dataclass(frozen=True)
class StreamedColumn:
    letter: str
    values: Any  # A pandas Series
    formats: Sequence[str]
    cell: Callable[[Any, str], Cell]  # Stands for a value in a format, outside the sheet.

    def xml(self, first_row: int, part: slice) -> Iterator[str]:
        @lru_cache(64, typed=True)
        def stored(value: Any, form: str) -> tuple[int, str]:
            cell = self.cell(value, form)
            return cell.style_id, _content(cell)

        pairs = zip(self.values.iloc[part].tolist(), self.formats[part], strict=True)
        for row, (value, form) in enumerate(pairs, first_row + part.start):
            if isinstance(value, float) and math.isfinite(value):
                style, content = stored(0.0, form)[0], f"><v>{value:.16g}</v>"
            else:
                style, content = stored(value, form)
            yield f'<c r="{self.letter}{row}" s="{style}"{content}</c>'


def _content(cell: Cell) -> str:
    if isinstance(cell.value, str):
        text = escape(cell.value, {"\r": "&#13;"})
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
    return ">" if cell.value is None else f"><v>{cell.value:.16g}</v>"


@dataclass(frozen=True)
class StreamedRows:
    """The sheet has nothing in these rows, and has a cell in the row after them."""

    rows: range
    columns: Sequence[StreamedColumn]

    def xml(self) -> Iterator[bytes]:
        for start in range(0, len(self.rows), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            cells = (column.xml(self.rows.start, part) for column in self.columns)
            lines = zip(self.rows[part], *cells, strict=True)
            yield "".join(f'<row r="{row}">{"".join(line)}</row>' for row, *line in lines).encode()


class StreamingWorkbook(Workbook):
    streamed: dict[Worksheet, StreamedRows]

    @classmethod
    def of(cls, book: Any) -> "StreamingWorkbook":
        """openpyxl has no way to load into a subclass."""
        book.__class__, book.streamed = cls, {}
        return book

    def save(self, filename: Any) -> None:
        with _Package(filename, "w", ZIP_DEFLATED, compresslevel=3) as package:
            package.book = self
            ExcelWriter(self, package).save()


class _Package(ZipFile):
    book: StreamingWorkbook

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        """openpyxl calls this with each finished sheet."""
        sheets = self.book.streamed.items()
        streamed = next((rows for sheet, rows in sheets if sheet.path[1:] == arcname), None)
        if streamed is None:
            return super().write(filename, arcname)
        head, mark, tail = (
            Path(filename).read_bytes().partition(b'<row r="%d"' % streamed.rows.stop)
        )
        assert mark
        with self.open(arcname, "w") as part:
            part.write(head)
            part.writelines(streamed.xml())
            part.write(mark + tail)
        return None
