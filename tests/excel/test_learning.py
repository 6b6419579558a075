"""The buttons Example, Help and Check installation."""

from tests.excel.books import titles
from xldea.excel import learning


def test_example_and_help_open_workbooks_of_their_own(excel, banks):
    book = excel.open(banks)
    excel.click("example")
    assert titles(excel.app.books.active) == ["Data", "Model"]
    assert excel.app.books.active.sheets["Data"].range("A4").value == "Ansonia"
    excel.click("help")
    assert titles(excel.app.books.active) == ["Steps", "Formulas", "Options"]
    assert (titles(book), excel.alerts) == (["Data"], [])


def test_check_installation_passes_and_can_fail(excel, banks, monkeypatch):
    excel.open(banks)
    excel.click("check")
    assert "works: the report and the formula gave the known score" in excel.alerts[0]
    monkeypatch.setattr(learning, "_formula_score", lambda book: "#NAME?")
    excel.click("check")
    assert "The formula should give Bridgeport 0.7182038, but gave: #NAME?" in excel.alerts[1]
    assert len(excel.app.books) == 2
