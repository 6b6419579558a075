"""How much xldea takes on. Each limit is far above real use, and is checked before the work."""

from xldea.errors import DataError, FileError

MOST_ROWS = 2_000_000
MOST_VARIABLES = 100
MOST_BYTES = 500_000_000  # Of a file, and of a workbook once unpacked.
MOST_CELLS = 30_000_000  # In a file, counting the empty ones to the left of a value.


def require_file_size(name: str, size: int = 0, rows: int = 0, cells: int = 0) -> None:
    for found, most, what in [
        (size, MOST_BYTES, f"{MOST_BYTES // 10**6} MB, unpacked"),
        (rows, MOST_ROWS, f"{MOST_ROWS:,} rows"),
        (cells, MOST_CELLS, f"{MOST_CELLS:,} cells"),
    ]:
        if found > most:
            raise FileError(
                f"{name} is too large: xldea reads up to {what}. Copy just the table that you "
                "need to a new file."
            )


def require_sample_size(rows: int, variables: int) -> None:
    for found, most, what in [(rows, MOST_ROWS, "rows"), (variables, MOST_VARIABLES, "columns")]:
        if found > most:
            raise DataError(
                f"The model has {found:,} {what} of data, and xldea takes up to {most:,}. Use "
                "fewer, and check that each unit has a row, not a column."
            )
