"""Tables that stand side by side, with empty columns between them."""

from dataclasses import replace
from itertools import groupby

from xldea.errors import DataError
from xldea.reading.grid import cell_text, is_blank
from xldea.reading.headings import Header
from xldea.reading.numbers import is_number


def without_neighbours(header: Header, used: list[int], id_column: int | None) -> Header:
    """The same header, with nothing under it but the table that has these columns."""
    blocks = _blocks(header)
    if len(blocks) == 1 and max(map(len, header.grid.rows)) == len(header.names):
        return header
    own = [block for block in blocks if set(block) & {*used, id_column}]
    names = [column for block in own if (column := _names(header, block, used)) is not None]
    _require_same_order(header, names)
    if not names:  # They may be set off from their numbers, by a column that only makes room.
        own += [b for b in blocks if b.stop < own[0].start and _keeps_step(header, b, used)]
    others = {column for block in blocks if block not in own for column in block}
    grid = header.grid
    # In a text file, cells past the last heading are a fault that must still be seen.
    end = None if grid.delimiter else len(header.names)
    body = [
        [None if j in others else cell for j, cell in enumerate(row[:end])]
        for row in grid.rows[header.row + 1 :]
    ]
    return Header(replace(grid, rows=[*grid.rows[: header.row + 1], *body]), header.row)


def _blocks(header: Header) -> list[range]:
    """A column without a heading joins a block only if it has entries in many of its rows."""
    rows = [row for row in header.grid.rows[header.row + 1 :] if row]

    def is_filled(j: int) -> bool:
        entries = (j < len(row) and not is_blank(row[j]) for row in rows)
        return bool(header.names[j]) or sum(entries) > len(rows) / 4

    runs = [list(run) for filled, run in groupby(range(len(header.names)), is_filled) if filled]
    return [range(run[0], run[-1] + 1) for run in runs]


def _texts(header: Header, column: int) -> list[str]:
    grid = header.grid
    return [cell_text(grid.cell(row, column)) for row in range(header.row + 1, len(grid.rows))]


def _holds_words(header: Header, column: int) -> bool:
    filled = list(filter(None, _texts(header, column)))
    return sum(not is_number(text) for text in filled) > len(filled) / 2


def _keeps_step(header: Header, block: range, used: list[int]) -> bool:
    """It has no numbers in rows where the used columns are empty."""
    grid = header.grid
    return not any(
        any(map(is_number, grid.rows[row][block.start : block.stop]))
        for row in range(header.row + 1, len(grid.rows))
        if all(is_blank(grid.cell(row, column)) for column in used)
    )


def _names(header: Header, block: range, used: list[int]) -> int | None:
    """The column that a block starts with, if it names the rows by words or by whole numbers."""
    filled = list(filter(None, _texts(header, block[0])))
    is_codes = all(map(str.isdigit, filled)) and header.names.count(header.names[block[0]]) > 1
    return (
        block[0] if (block[0] not in used and is_codes) or _holds_words(header, block[0]) else None
    )


def _require_same_order(header: Header, columns: list[int]) -> None:
    """Columns from two tables are joined row by row, which is wrong if one was sorted."""
    for column in columns[1:]:
        first, other = ([t.casefold() for t in _texts(header, j)] for j in (columns[0], column))
        if len((set(first) & set(other)) - {""}) > 1:
            for row, pair in enumerate(zip(first, other, strict=True), header.row + 1):
                if all(pair) and pair[0] != pair[1]:
                    cells = " and ".join(header.grid.address(row, j) for j in (columns[0], column))
                    raise DataError(
                        f"The columns come from two tables, but cells {cells} name different "
                        "units. Sort both tables in the same order."
                    )
