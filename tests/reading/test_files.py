import io
import re
import struct
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from msoffcrypto.format.ooxml import OOXMLFile

import xldea
from tests.reading.banks import CLEAN, ROWS, assert_clean, read
from tests.support import needs_libreoffice, resaved, write_workbook
from xldea import DataError, FileError
from xldea.cli import main

SHEET = "xl/worksheets/sheet1.xml"
FLAGS = ["--inputs", "staff", "--outputs", "loans"]


@pytest.fixture
def book(tmp_path):
    return write_workbook(tmp_path / "banks.xlsx", Cover=[["Banks"]], Data=ROWS)


def edited(path, rows, edit):
    """A workbook whose sheet's XML is replaced by the pieces that `edit` makes of it."""
    source = zipfile.ZipFile(io.BytesIO(write_workbook(path, Data=rows).read_bytes()))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name in source.namelist():
            with package.open(name, "w") as part:
                for piece in edit(source.read(name)) if name == SHEET else [source.read(name)]:
                    part.write(piece)
    return path


def with_rows(path, rows):
    def edit(xml):
        start, mark, end = xml.partition(b"</sheetData>")
        return [start, *rows, mark, end]

    return edited(path, ROWS, edit)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(csv, encoding):
    assert_clean(read(csv(CLEAN, encoding)))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Łódź Kraków Gdańsk Poznań"),
        ("cp1251", "Москва Казань Самара"),
        ("cp932", "東京支店 大阪支店 名古屋"),
        ("gbk", "北京分行 上海分行 广州分行"),
    ],
)
def test_legacy_code_pages(csv, encoding, names):
    sample = read(csv("bank,staff,loans\n" + ",1,2\n".join([*names.split(), ""]), encoding))
    assert sample.units == names.split()
    assert "does not say how its letters are coded" in sample.notes[0]


@needs_libreoffice
@pytest.mark.parametrize("ending", ["xls", "ods", "xlsm"])
def test_other_kinds_of_workbook(tmp_path, ending):
    rows = [[], *([None, *row] for row in ROWS)]
    rows[2][2] = "=5/2"
    sample = read(resaved(write_workbook(tmp_path / "b.xlsx", Data=rows), tmp_path, ending))
    assert_clean(sample)
    assert sample.outputs.place(1, 0).startswith("Cell Data!D4")


def test_a_binary_workbook(tmp_path):
    """No free program writes one, so this has the few records of [MS-XLSB] that hold values."""

    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128])
            + bytes([len(body)])
            + body
        )

    def text(string):
        return struct.pack("<I", len(string)) + string.encode("utf-16-le")

    sheet = record(148, struct.pack("<4I", 0, 3, 0, 2)) + record(145)
    for i, row in enumerate(ROWS):
        sheet += record(0, struct.pack("<I13x", i))
        for j, cell in enumerate(row):
            kind, body = (6, text(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
            sheet += record(kind, struct.pack("<II", j, 0) + body)
    listed = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Data"))
    link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    with zipfile.ZipFile(tmp_path / "b.xlsb", "w") as package:
        package.writestr(
            "_rels/.rels", link.format("a", kind + "officeDocument", "xl/workbook.bin")
        )
        package.writestr("xl/workbook.bin", listed + record(144) + record(157) + record(132))
        target = link.format("rId1", kind + "worksheet", "worksheets/sheet1.bin")
        package.writestr("xl/_rels/workbook.bin.rels", target)
        package.writestr("xl/worksheets/sheet1.bin", sheet + record(146))
    assert_clean(read(tmp_path / "b.xlsb"))


def test_a_misleading_ending_does_no_harm(book, csv):
    assert_clean(read(book.rename(book.with_suffix(".xls"))))
    assert_clean(read(csv(CLEAN.replace(",", "\t")).replace(book.with_suffix(".xls"))))


@pytest.mark.parametrize("saved", [b"<v/>", b"<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_not_a_zero_or_a_gap(tmp_path, saved):
    rows = [*ROWS, ["West", "=2+3", 1]]
    path = edited(tmp_path / "b.xlsx", rows, lambda xml: [re.sub(rb"<v ?/>|<v></v>", saved, xml)])
    with pytest.raises(DataError, match=r"Data!B5.* formula with no saved value"):
        read(path, skip_gaps=True)


def test_files_that_cannot_be_read_get_a_plain_message(book, tmp_path):
    with book.open("rb") as plain, (tmp_path / "locked.xlsx").open("wb") as locked:
        OOXMLFile(plain).encrypt("secret", locked)
    (tmp_path / "cut.xlsx").write_bytes(book.read_bytes()[:-500])
    (tmp_path / "page.xls").write_text("<html><table></table></html>")
    for name, message in [
        ("locked.xlsx", "is protected by a password"),
        ("cut.xlsx", "cut short"),
        ("page.xls", "web page"),
        ("other.pdf", "Save it as .xlsx"),
        ("absent.csv", "Check its name"),
    ]:
        with pytest.raises(FileError, match=f"{name}.*{message}"):
            read(tmp_path / name)


def test_a_report_that_is_open_in_excel_is_left_alone(book, tmp_path, capsys):
    command = ["run", str(book), *FLAGS, "--out", str(tmp_path / "r.xlsx")]
    assert main(command) == 0
    (tmp_path / "~$r.xlsx").touch()
    assert main(command) == 2
    assert "is open in Excel" in capsys.readouterr().err


def capped(path):
    """Read in a process that is killed past 1.5 GB of memory or 20 seconds of work."""
    resource = pytest.importorskip("resource")
    if sys.platform != "linux":
        pytest.skip("only Linux holds a process to a cap on memory")

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (1_500_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    command = [sys.executable, "-m", "xldea", "run", path, *FLAGS, "--csv"]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)


def test_a_sheet_formatted_to_its_last_row_reads_as_the_clean_file(tmp_path):
    row = b'<row r="%d"><c r="A%d" s="0"/><c r="B%d" s="0"/><c r="C%d" s="0"/></row>'
    empty = b"".join(row % ((number,) * 4) for number in range(5, 1_048_577))
    path = with_rows(tmp_path / "b.xlsx", [empty])
    assert main(["run", str(path), *FLAGS, "--csv"]) == 0  # Compiles the solver, outside the cap.
    assert "(3 units)" in capped(path).stderr


def test_past_a_limit_the_refusal_is_quick_and_clear(tmp_path, csv):
    far = (b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (k, k) for k in range(5, 50_000))
    for path, message in [
        (with_rows(tmp_path / "big.xlsx", [b" " * 10**7] * 51), "up to 500 MB, unpacked"),
        (with_rows(tmp_path / "wide.xlsx", far), "up to 30,000,000 cells"),
        (csv(CLEAN + "x,1,2\n" * 2_000_000), "up to 2,000,000 rows"),
    ]:
        done = capped(path)
        assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    with pytest.raises(DataError, match=r"101 columns.*up to 100"):
        xldea.efficiency(np.ones((3, 100)), np.ones(3))
    with pytest.raises(xldea.OptionError, match="to 1000000"):
        xldea.efficiency([1, 2], [1, 2], replications=10**7)
