"""Writing files so that nothing of the user's is lost and nothing is left half written."""

import itertools
import secrets
import zipfile
from collections.abc import Callable
from pathlib import Path

from openpyxl.packaging.extended import ExtendedProperties
from openpyxl.workbook import Workbook
from openpyxl.xml.functions import tostring

from xldea.errors import FileError


def free_name(path: Path) -> Path:
    """This path if nothing is there, or else the first free one with a number after its name."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(name for name in itertools.chain([path], numbered) if not name.exists())


def require_free(path: Path) -> None:
    """Refuse a place for a report that cannot be written, or holds anything but a report."""
    if path.suffix.lower() != ".xlsx":
        raise FileError(f"The report is a workbook, so its name must end in .xlsx: {path.name}.")
    _require_folder(path)
    if path.exists() and path.with_name(f"~${path.name}").exists():  # Excel's lock.
        raise FileError(f"{path} is open in Excel. Close it, or choose another name.")
    if path.exists() and not _is_report(path):
        raise FileError(
            f"{path} already exists and is not an unedited xldea report, so it was left alone. "
            "Choose another name."
        )


def save_report(book: Workbook, path: Path) -> None:
    book.properties.creator = book.properties.lastModifiedBy = "xldea"
    write_whole(path, book.save)


def write_whole(path: Path, write: Callable[[Path], object]) -> None:
    """Write beside the path and then swap, so that the file is either complete or untouched."""
    _require_folder(path)
    draft = path.with_name(f".xldea-{secrets.token_hex(4)}.tmp")
    try:
        try:
            write(draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(
            f"Cannot write {path}: {error.strerror}. If it is open in Excel, close it. "
            "Otherwise choose another name or folder."
        ) from None


def _require_folder(path: Path) -> None:
    if not path.parent.is_dir():
        raise FileError(f"There is no folder {path.parent}. Create it, or choose another.")


def _is_report(path: Path) -> bool:
    """Written by xldea, and not saved since: any spreadsheet program would sign these parts."""
    try:
        with zipfile.ZipFile(path) as package:
            author, program = (package.read(f"docProps/{part}.xml") for part in ("core", "app"))
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
    ours: object = tostring(ExtendedProperties().to_tree())
    return b">xldea</cp:lastModifiedBy>" in author and program == ours
