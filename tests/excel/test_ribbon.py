"""Each button goes through the built VBA and xlwings to the core, and back into the workbook."""

import datetime
import re
import shutil
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

from tests.excel.conftest import PYTHON
from tests.support import ROOT
from xldea.excel import learning, places, session
from xldea.excel.ribbon import ACTIONS
from xldea.excel.sharing import _without_links
from xldea.report.template import DEFAULT_TEMPLATE

SHEETS = "Summary Charts Scores Peers Targets Scale Weights Guide Record Data"
ROLES = {"staff": "input", "rent": "input", "loans": "output"}


def titles(book):
    return [sheet.name for sheet in book.sheets]


def report_titles(model):
    return [f"{model} {name}" for name in SHEETS.split()]


def cell(book, label, column="C"):
    labels = book.sheets["Model"].range("A1:A60").value
    return book.sheets["Model"].range(f"{column}{labels.index(label) + 1}")


def enter(book, column="C", **entries):
    for label, value in entries.items():
        cell(book, label, column).value = value


def scores(book, model):
    return np.array(book.sheets[f"{model} Scores"].range("B4:I15").value, dtype=float)


def select(book, sheet, cells):
    book.sheets[sheet].activate()
    book.sheets[sheet].range(cells).select()


@pytest.fixture
def book(excel, banks):
    """The banks, set up and with their roles picked."""
    book = excel.open(banks)
    select(book, "Data", "B3")
    excel.click("set-up")
    assert excel.alerts == []
    enter(book, **ROLES, replications=100)
    return book


def test_every_button_has_its_action():
    tags = re.findall(r'tag="(.*?)"', (ROOT / "vba/customUI.xml").read_text())
    assert tags == list(ACTIONS)


def test_set_up_then_run_gives_the_command_line_s_numbers(excel, book, command_line):
    assert [cell(book, label).value for label in ("sheet", "cells", "bank")] == [
        *("Data", None, "unit")
    ]
    excel.click("run")
    assert excel.alerts == []
    assert titles(book) == ["Data", "Model", *report_titles("Model 1")]
    expected = command_line("--replications", "100", "--csv").iloc[:, 1:]
    np.testing.assert_allclose(scores(book, "Model 1"), expected, rtol=1e-12)
    assert book.sheets.active.name == "Model 1 Summary"
    assert len(excel.app.books) == 2
    assert excel.statuses[-1] is False


def test_set_up_on_part_of_a_sheet_records_the_cells(excel, banks):
    book = excel.open(banks)
    select(book, "Data", "A1:E9")
    excel.click("set-up")
    assert cell(book, "cells").value == "A1:E9"
    enter(book, **ROLES, replications=0)
    excel.click("run")
    assert book.sheets["Model 1 Scores"].used_range.shape[0] == 3 + 8
    assert "also holds numbers" in str(book.sheets["Model 1 Summary"].range("A1:A20").value)


def test_a_rerun_reads_unsaved_cells_and_replaces_only_its_own_sheets(excel, book):
    book.sheets.add("Model 1 Peers", after=book.sheets[-1]).range("A1").value = "mine"
    excel.click("run")
    before = scores(book, "Model 1")
    book.sheets["Model 1 Scale"].name = "Kept"
    book.sheets["Data"].range("H1").formula2 = "='Model 1 Scores'!B4"
    book.sheets["Data"].range("E2").value = 0.1
    excel.click("run")
    assert excel.alerts == []
    ours = [title.replace("Peers", "Peers 2") for title in report_titles("Model 1")]
    assert titles(book) == ["Data", "Model", "Model 1 Peers", "Kept", *ours]
    assert book.sheets["Model 1 Peers"].range("A1").value == "mine"
    assert book.sheets["Data"].range("H1").value == scores(book, "Model 1")[0, 0] != before[0, 0]


def test_a_failing_run_names_the_cell_and_keeps_the_old_report(excel, book):
    excel.click("run")
    before = titles(book), scores(book, "Model 1").tolist()
    book.sheets["Data"].range("B5").formula2 = "=1/0"
    excel.click("run")
    assert "Cell Data!B5 ('staff' of unit Bank 3) shows the error #DIV/0!" in excel.alerts[0]
    assert (titles(book), scores(book, "Model 1").tolist()) == before


def test_if_excel_refuses_a_sheet_the_old_report_stays(excel, book, monkeypatch):
    excel.click("run")
    before, copy = titles(book), type(book.sheets[0]).copy

    def refuse_the_fourth(sheet, **where):
        if sheet.name.endswith("Peers"):
            raise OSError("Copy method failed")
        return copy(sheet, **where)

    monkeypatch.setattr(type(book.sheets[0]), "copy", refuse_the_fourth)
    excel.click("run")
    assert "Copy method failed" in excel.alerts[0]
    assert titles(book) == before
    assert len(excel.app.books) == 2


def test_run_all_goes_on_after_a_failure_and_ends_with_a_comparison(excel, book, command_line):
    enter(book, "D", name="Broken", sheet="Data", staff="input", loans="output", rts="vsr")
    enter(book, "E", name="Any/size", bank="unit", **ROLES, rts="crs", replications=0)
    excel.click("run-all")
    assert re.match(r"Broken failed: Cell Model!D\d+: 'rts' cannot be 'vsr'", excel.alerts[0])
    reports = [*report_titles("Model 1"), *report_titles("Any size")]
    assert titles(book) == ["Data", "Model", *reports, "Comparison", "Side by side"]
    overview = book.sheets["Comparison"].range("A4:E6").value
    assert [row[0] for row in overview] == ["Model 1", "Broken", "Any/size"]
    crs = command_line("--rts", "crs", "--csv")["efficiency"]
    assert overview[2][4] == pytest.approx(crs.mean())
    assert book.sheets["Side by side"].range("D4:D15").value == pytest.approx(crs.tolist())
    assert cell(book, "seed", "E").value == 1, "a default that was used is written down"
    select(book, "Model", "C5")
    excel.click("run")
    assert "Comparison" not in titles(book)


def test_run_takes_the_selected_model(excel, book):
    enter(book, "D", name="Second", **ROLES, replications=0)
    select(book, "Data", "A1")
    excel.click("run")
    assert "Click in a model's column" in excel.alerts[0]
    select(book, "Model", "D9")
    excel.click("run")
    assert titles(book) == ["Data", "Model", *report_titles("Second")]


def test_progress_shows_and_cancel_stops_the_run(excel, book, monkeypatch):
    monkeypatch.setattr(session, "SECONDS_BETWEEN_UPDATES", 0)
    enter(book, replications=100_000)
    excel.on_status = lambda text: "bootstrap 2%" in str(text) and excel.cancel()
    excel.click("run")
    assert excel.statuses[-2].startswith("xldea: Model 1: bootstrap 2%")
    assert (titles(book), excel.alerts) == (["Data", "Model"], [])


def test_the_user_s_own_template_is_used(excel, book):
    template = openpyxl.load_workbook(shutil.copy(DEFAULT_TEMPLATE, places.own_template()))
    template["Summary"]["A3"] = "For the board"
    template.save(places.own_template())
    excel.click("run")
    assert book.sheets["Model 1 Summary"].range("A3").value == "For the board"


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


def test_a_busy_excel_is_waited_for(excel, book, monkeypatch):
    refusals = [
        Exception(-2147352567, "Exception occurred.", (0, None, None, None, 0, -2146777998))
    ]

    def busy_once(text):
        if "scoring" in str(text) and refusals:
            raise refusals.pop()

    excel.on_status = busy_once
    excel.click("run")
    assert (excel.alerts, refusals) == ([], [])


def test_xlwings_does_not_tidy_up_other_excels_when_python_exits():
    code = (
        "import atexit, sys, types; engine = types.ModuleType('engine');"
        "engine.cleanup = atexit.register(lambda: print('tidied'));"
        "import xlwings; sys.modules['xlwings._xlmac'] = engine; import xldea.excel.ribbon"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == b""
    )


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


def test_a_python_that_is_gone_or_silent_is_reported(excel, banks):
    excel.open(banks)
    excel.windows.broken = True
    excel.press("run")
    excel.windows.broken = False
    excel.host.freeze_clock(datetime.datetime(2020, 1, 1, 12, 0, 0))
    excel.press("run")
    excel.host.run("XldeaWatch")
    assert len(excel.host.dialogs) == 1
    excel.host.freeze_clock(datetime.datetime(2020, 1, 1, 12, 1, 1))
    excel.host.run(excel.timers[-1][1].partition("!")[2])
    assert ["xldea doctor" in dialog[1] for dialog in excel.host.dialogs] == [True, True]


def test_on_a_mac_a_button_goes_through_the_script(start_excel, banks):
    excel = start_excel(mac=True)
    excel.open(banks)
    excel.press("run")
    [(script, handler, request)] = excel.windows.commands
    assert f"on {handler}(" in (ROOT / "vba" / script).read_text()
    assert request[12:] == PYTHON
    assert excel.host.run("XldeaClicked", request[:12]).startswith(f"run\t{banks.name}\t")


@pytest.mark.parametrize("route", ["conf sheet", "conf file", "code sheet", "path"])
def test_a_received_workbook_cannot_choose_what_runs(excel, book, banks, route):
    if route == "conf sheet":
        for name in ("xldea.conf", "xlwings.conf", "Settings"):
            sheet = book.sheets.add(name)
            sheet.range("A1").value = [["INTERPRETER_WIN", "other.exe"], ["python", "other.exe"]]
    if route == "conf file":
        for name in ("xldea.conf", "xlwings.conf"):
            banks.with_name(name).write_text('"INTERPRETER_WIN","other.exe"\n"PYTHONPATH","."\n')
    if route == "code sheet":
        book.sheets.add("udf.py").range("A1").value = "raise SystemExit"
    sys.modules["xlwings.udfs"].udf_modules.clear()  # It looks for code sheets on first use.
    path_before = list(sys.path)
    book.sheets["Data"].range("G2").formula2 = "=DEA_SCORE(B2:B13,E2:E13)"
    assert max(book.sheets["Data"].range("G2:G13").value) == 1
    excel.click("run")
    assert excel.alerts == []
    assert sys.path == path_before
    button = (
        rf'"{re.escape(PYTHON)}" -E -P -m xldea.excel \d{{12}} --from_xl=1 --wb=xldea.xlam --hwnd=1'
    )
    clicks = [command for command in excel.windows.commands if "xw.serve" not in command]
    assert re.fullmatch(button, clicks[-1])
    assert not any(banks.parent.name in c or "other" in c for c in excel.windows.commands)


def test_a_cell_or_button_in_a_workbook_cannot_use_python_s_callbacks(excel, banks, tmp_path):
    excel.open(banks)
    for job in ("", "000000000000"):
        excel.host.run("XldeaLaunch", job)
        assert excel.host.run("XldeaOpenCopy", job, str(tmp_path / "copy.xlsx")) is False
    assert excel.windows.commands == []
    assert not (tmp_path / "copy.xlsx").exists()


def test_run_finds_a_table_by_name_counts_hidden_rows_and_keeps_text_as_text(excel, book):
    data = book.sheets["Data"]
    data.range("A2").value = "'=1+1"
    data.api.ListObjects.Add(1, data.range("A1:E9").api, None, 1).Name = "Branches"
    data.range("4:5").api.Hidden = True
    enter(book, cells="branches", replications=0)
    excel.click("run")
    assert excel.alerts == []
    assert book.sheets["Model 1 Scores"].used_range.shape[0] == 3 + 8
    assert book.sheets["Model 1 Scores"].range("A4").value == "=1+1"
    assert "2 rows (4 and 5) are hidden" in str(
        book.sheets["Model 1 Summary"].range("A1:A20").value
    )


def test_set_up_takes_roles_from_tags(excel, banks):
    book = excel.open(banks)
    book.sheets["Data"].range("B1:E1").value = ["(I)staff", "age", "rent {I}", "(O)loans"]
    select(book, "Data", "B3")
    excel.click("set-up")
    assert {name: cell(book, name).value for name in [*ROLES, "age"]} == ROLES | {"age": None}
