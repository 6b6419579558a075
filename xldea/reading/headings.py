"""Finding the headings that a user named: on which sheet, in which row, over which columns."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from xldea.errors import DataError
from xldea.reading.grid import Grid, cell_text, is_missing
from xldea.reading.numbers import is_number
from xldea.reading.tags import has_tag, tagged_role, untagged
from xldea.sample import Role
from xldea.words import did_you_mean, listing

SEARCHED_ROWS = 100  # Headings lie within this many rows of a sheet's top.


@dataclass(frozen=True)
class Header:
    grid: Grid
    row: int

    @cached_property
    def names(self) -> list[str]:
        """Each column's own heading or, where that is empty or shared, with the one above it."""
        bare = list(map(untagged, self._written))
        counts, written_counts = Counter(bare), Counter(self._written)
        return [
            name
            if counts[name] == 1 and name
            else written
            if written_counts[written] == 1
            else full
            for name, written, full in zip(bare, self._written, self._full, strict=True)
        ]

    def matches(self, name: str) -> list[int]:
        """The columns with exactly this heading or, failing that, with it in any letter case."""
        name = cell_text(name)
        found = (headings.get(spelt(name)) for spelt, headings in self._spellings)
        return next(filter(None, found), [])

    def tagged(self) -> dict[Role, list[str]]:
        roles: dict[Role, list[str]] = {}
        for name, written, full in zip(self.names, self._written, self._full, strict=True):
            if name and (role := tagged_role(written) or tagged_role(full)):
                roles.setdefault(role, []).append(name)
        return roles

    def spans(self) -> list[int]:
        """The columns whose heading also stands over the next, with more headings below both."""
        grid, below = self.grid, self.row + 1
        if below >= len(grid.rows) or any(map(is_number, grid.rows[below])):
            return []
        return [
            j
            for j in range(len(grid.rows[below]) - 1)
            if cell_text(grid.cell(self.row, j))
            and not cell_text(grid.cell(self.row, j + 1))
            and not any(map(is_missing, grid.rows[below][j : j + 2]))
        ]

    @cached_property
    def _above(self) -> list[str]:
        """The upper row of a header that has two. A title, alone in its first column, is none."""
        texts = [cell_text(cell) for cell in self.grid.rows[self.row - 1]] if self.row else []
        own = [cell_text(cell) for cell in self.grid.rows[self.row]]
        first = next((j for j, text in enumerate(own) if text), 0)
        return texts if any(texts[first + 1 :]) or sum(map(bool, texts)) > 1 else []

    @cached_property
    def _written(self) -> list[str]:
        """A cell that is merged over both rows holds its text in the upper one."""
        own = map(cell_text, self.grid.rows[self.row])
        return [text or above for text, above in zip_longest(own, self._above, fillvalue="")]

    @cached_property
    def _full(self) -> list[str]:
        """A cell that is merged over several columns holds its text in the first."""
        full, group = [], ""
        for text, above in zip_longest(self._written, self._above, fillvalue=""):
            group = "" if text == above else above or group
            full.append(f"{group} {text}".strip())
        return full

    @cached_property
    def _spellings(self) -> list[tuple[Callable[[str], str], dict[str, list[int]]]]:
        """The columns by each way to name them, from the most exact to the least."""
        ways = [self.names, self._written, list(map(untagged, self._written)), self._full]
        return [(spelt, _places(map(spelt, names))) for spelt in (str, fold) for names in ways]

    def split(self, text: str) -> list[str]:
        """The names in a list with commas. A heading that itself has commas is kept whole."""
        parts, names = text.split(","), []
        while parts:
            longest = (k for k in range(len(parts), 0, -1) if self.matches(",".join(parts[:k])))
            count = next(longest, 1)
            names.append(",".join(parts[:count]).strip())
            parts = parts[count:]
        return [name for name in names if name]

    def column(self, name: str) -> int:
        found, names = self.matches(name), [name for name in self.names if name]
        if not found:
            span = f"{self.grid.address(self.row, 0)} onwards"
            raise DataError(
                f"No column is headed '{name}'.{did_you_mean(name, names)} "
                f"The headings (cell {span}) are {listing(names, 30)}."
            )
        if len(found) > 1:
            cells = listing(self.grid.address(self.row, column) for column in found)
            distinct = dict.fromkeys(f"'{self.names[column]}'" for column in found)
            fix = "Rename all but one or, if they are in different tables, give one table's cells"
            if len(distinct) > 1:
                fix = f"Name one in full: {listing(distinct, joint='or')}"
            raise DataError(f"Cells {cells} share the heading '{name}'. {fix}.")
        if found[0] in self.spans():
            below = [f"'{cell_text(self.grid.cell(self.row + 1, found[0] + k))}'" for k in (0, 1)]
            raise DataError(
                f"'{name}' (cell {self.grid.address(self.row, found[0])}) stands over several "
                f"columns. Name each by the heading under it, such as {listing(below)}."
            )
        return found[0]


def _places(names: Iterable[str]) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for column, name in enumerate(names):
        if name:
            places.setdefault(name, []).append(column)
    return places


def fold(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def find_header(grids: Sequence[Grid], wanted: Sequence[str]) -> Header:
    """The row, on any of the sheets, that holds the most of the wanted headings."""
    best = [header for grid in grids if (header := _best_row(grid, wanted))]
    if not best:
        raise DataError("There is no data. Put headings in one row, and a unit in each row below.")
    complete = [header for header in best if _hits(header, wanted) == len(_names(header, wanted))]
    if len(complete) > 1:
        sheets = listing(f"'{header.grid.sheet}'" for header in complete)
        raise DataError(f"The sheets {sheets} all have these columns. Choose one with --sheet.")
    return complete[0] if complete else max(best, key=lambda header: _merit(header, wanted))


def tagged_roles(grids: Sequence[Grid]) -> dict[Role, list[str]]:
    """The roles that tags give, in the row that has most of them."""
    rows = [(grid, row) for grid in grids for row in range(min(len(grid.rows), SEARCHED_ROWS))]
    counts = [sum(has_tag(cell_text(cell)) for cell in grid.rows[row]) for grid, row in rows]
    if not any(counts):
        return {}
    header = Header(*rows[counts.index(max(counts))])
    return (Header(header.grid, header.row + 1) if header.spans() else header).tagged()


def named_sheet(grids: Sequence[Grid], name: str) -> Grid:
    for grid in grids:
        if fold(grid.sheet.strip()) == fold(name.strip()):
            return grid
    sheets = [grid.sheet for grid in grids]
    if not any(sheets):
        raise DataError(f"A text file has no sheets, so there is no '{name}'. Leave the sheet out.")
    raise DataError(
        f"There is no sheet '{name}'.{did_you_mean(name, sheets)} "
        f"The sheets are {listing(sheets, 20)}."
    )


def _best_row(grid: Grid, wanted: Sequence[str]) -> Header | None:
    headers = (Header(grid, row) for row in range(min(len(grid.rows), SEARCHED_ROWS)))
    filled = [header for header in headers if any(map(cell_text, grid.rows[header.row]))]
    return max(filled, key=lambda header: _merit(header, wanted), default=None)


def _merit(header: Header, wanted: Sequence[str]) -> tuple[int, int]:
    """Where no heading matches, the row with most words is the likeliest one to quote back."""
    cells = header.grid.rows[header.row]
    return _hits(header, wanted), sum(not (is_missing(c) or is_number(c)) for c in cells)


def _names(header: Header, wanted: Sequence[str]) -> list[str]:
    return [name for text in wanted for name in header.split(text)]


def _hits(header: Header, wanted: Sequence[str]) -> int:
    return sum(bool(header.matches(name)) for name in _names(header, wanted))
