"""The buttons Freeze and Repair links."""

import openpyxl
import pytest

from xldea.excel.sharing import _without_links


def test_freeze_writes_a_copy_that_needs_no_add_in(excel, banks, command_line):
    book = excel.open(banks)
    sheet = book.sheets["Data"]
    sheet.range("G2").formula2 = "=DEA_SCORE((B2:B13,D2:D13), E2:E13)"
    sheet.range("H1").formula2 = "=AVERAGE(G2#)"
    sheet.range("H2").formula2 = '=G2*2&" DEA_SCORE("'
    book.names.add("Scores", "=Data!$G$2#")
    excel.click("freeze")
    path = banks.with_stem(f"{banks.stem}-values")
    assert excel.alerts == [f"Saved {path}, with 2 formulas turned to values."]
    frozen, expected = openpyxl.load_workbook(path)["Data"], command_line("--csv")["efficiency"]
    assert [row[0].value for row in frozen["G2:G13"]] == pytest.approx(expected.tolist())
    assert frozen["H1"].value == pytest.approx(expected.mean())
    assert frozen.parent.defined_names["Scores"].attr_text == "Data!$G$2:$G$13"
    assert frozen["H2"].data_type == "f"
    assert sheet.range("G2").formula2.startswith("=DEA_SCORE")
    assert excel.opened_with[-1] == (path.name, 3), "the copy opens with its macros off"
    assert excel.security == 1


def test_freeze_refuses_an_error_and_a_filter_and_leaves_no_copy(excel, banks):
    sheet = excel.open(banks).sheets["Data"]
    sheet.range("G2").formula2 = "=DEA_SCORE(B2:B13, E2:E12)"
    excel.click("freeze")
    sheet.range("G2").formula2 = "=DEA_SCORE(B2:B13, E2:E13)"
    sheet.range("A1:E13").api.AutoFilter(3, ">4")
    excel.click("freeze")
    assert "'Data'!G2 shows an error" in excel.alerts[0]
    assert "clear its filters" in excel.alerts[1]
    assert list(banks.parent.iterdir()) == [banks]


def test_repair_links_mends_a_colleague_s_path(excel, banks, monkeypatch):
    sheet = excel.open(banks).sheets["Data"]
    call = "DEA_SCORE(B2:B13,E2:E13)"
    # The in-memory Excel holds no links to other files, so this one is laid over what it reads.
    linked = f"='C:\\Users\\O''Neil\\XLSTART\\xldea.xlam'!{call}"
    monkeypatch.setattr("xldea.excel.sharing.formulas", lambda sheet: [("G2", linked)])
    excel.click("repair-links")
    assert excel.alerts == ["Mended 1 formula."]
    assert sheet.range("G2").formula2 == f"={call}"
    assert max(sheet.range("G2:G13").value) == 1


@pytest.mark.parametrize(
    ("formula", "mended"),
    [
        ("=1+xldea.xlam!DEA_SCORE(A:A,B:B)", "=1+DEA_SCORE(A:A,B:B)"),
        ("='/Users/zoë/Excel/XLDEA.xlam'!DEA_SCORE('a b'!A:A,B:B)", "=DEA_SCORE('a b'!A:A,B:B)"),
        ("='a b'!A1+'C:\\x\\xldea.xlam'!DEA_SCORE(A:A,B:B)", "='a b'!A1+DEA_SCORE(A:A,B:B)"),
        ("='C:\\x\\myxldea.xlam'!F(1)&\"xldea.xlam!\"", None),
    ],
)
def test_only_links_to_xldea_are_touched(formula, mended):
    assert _without_links(formula) == (mended or formula)
