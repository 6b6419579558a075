import pytest

from tests.reading.banks import CLEAN, ROWS, assert_clean, read
from tests.support import write_workbook
from xldea import DataError


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace("2.5", "2,5").replace("5378", "5.378"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Our banks\n\n" + CLEAN + "\nSource: annual reports\n",
        CLEAN.replace("Süd", ",,\nSüd"),
        CLEAN.replace("5378", '"5,378"').replace("1200", "€1 200"),
        CLEAN.replace("staff", " STAFF\u00a0"),
        CLEAN + "Total,14.5,11549\nAverage,4.83,3850\nMedian,4,4971\n",
        CLEAN + "Total,14.5,0.72\n",
        CLEAN + "Summe,14.5,\n",
        CLEAN.replace("Ost", "Subtotal,6.5,6578\nOst") + "Grand total,14.5,11549\n",
        CLEAN.replace("Nord", ",FTE,EUR\nNord"),
        CLEAN.replace("Nord", ",FTE,€000\nNord"),
        CLEAN.replace("Nord", "in,FTE,EUR\n,(mean),(sum)\nNord"),
        CLEAN.replace("bank", ""),
        CLEAN.replace("staff", '"staff\n"').replace("loans", "Lo\u00adans\u200b"),
        CLEAN.replace("staff", "(I)staff").replace("loans", "loans {O}"),
        CLEAN + "Note:,In euros\n*,Merged in May\n",
        CLEAN.replace("1200", "1200 kr").replace("4971", "4 971 kr"),
        CLEAN.replace("1200", "R$ 1200").replace("2.5", "２.５"),
        *(CLEAN + f"{word},14.5,11549\n" for word in ("Gesamt", "Итого", "合計", "Összesen", "")),
        *(CLEAN + f"{word},4.83,3849.67\n" for word in ("Moyenne", "Keskiarvo", "平均")),
    ],
)
def test_ordinary_variations_read_as_the_clean_file(csv, text):
    assert_clean(read(csv(text)))


def test_a_total_row_is_reported_and_a_company_called_total_stays(csv):
    assert "Row 5 ('Total') was left out" in read(csv(CLEAN + "Total,14.5,11549\n")).notes[0]
    assert read(csv(CLEAN + "Total,9,7000\n")).units[-1] == "Total"
    assert read(csv(CLEAN + "Total,9,7000\nSum,23.5,18549\n")).units[-1] == "Total"
    assert read(csv(CLEAN + "All Saints,5,3850\n")).units[-1] == "All Saints"


def test_a_heading_with_a_comma_wins_over_splitting(csv):
    path = csv('unit,a,b,"a,b",y\nu,1,2,3,4\nv,5,6,7,8\n')
    assert read(path, "a,b", "y").inputs.names == ("a,b",)
    assert read(path, "b, a", "y").inputs.names == ("b", "a")


def test_names_come_from_a_column_of_words_unless_told_otherwise(csv):
    path = csv("code,staff,name,loans\n007,1,P,2\n7,3,Q,4\n")
    assert read(path).units == ["P", "Q"]
    assert read(path, id="code").units == ["007", "7"]
    assert read(path, id="").units == range(1, 3)
    assert read(csv("code,staff,loans\n007,1,2\n7,3,4\n")).units == ["007", "7"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("4,", ","), r"Cell B3 \('staff' of unit Süd\) is blank"),
        (CLEAN.replace("4971", "n/a"), "Cell C4 .* holds 'n/a'"),
        (CLEAN.replace("4971", "-"), "Cell C4 .* holds '-'.* set gaps to leave-out"),
        (CLEAN.replace("4971", ".."), r"Cell C4 .* holds '\.\.'"),
        (CLEAN.replace("2.5,1200", "n/a,n/a"), "(?s)Cell B2.*Cell C2"),
        (CLEAN.replace("4971", "$4").replace("5378", "€5").replace("1200", "€1"), r"C4 .* in \$"),
        (CLEAN.replace("4971", "nan"), "Cell C4 .* holds 'nan'"),
        (CLEAN.replace("Ost", "Nord "), "Cell A4 repeats the unit 'Nord' of cell A2"),
        (CLEAN.replace("Ost", ""), "Cell A4 has no unit name"),
        (CLEAN.replace("staff", "staf"), "No column is headed 'staff'. Did you mean 'staf'"),
        (CLEAN.replace("bank", "staff"), "Cells A1 and B1 share the heading"),
        (CLEAN.replace("5378", "5,378"), "Row 3 has more cells"),
        (CLEAN.replace(",8,", ',"8,5",'), "marks decimals the other way"),
        ("bank;staff;loans\nA;1;1,200\nB;2;5,378\n", "(?s)2 problems.*could mean 1200 or 1.2"),
        (CLEAN + "West,,\n", "(?s)Cell B5 .* is blank"),
        (CLEAN + "Average,1,1\n", "Row 5 is called 'Average'"),
        ("bank,staff,loans,year\nA,1,2,2020\nB,3,2020\nC,4,5,2020\n", "Row 3 has fewer cells"),
        ('bank,staff,loans\nA,"10,5",950\nB,2,"1,200"\n', "could mean 1200 or 1.2"),
        ("bank;staff;loans\nA;1;1.200\nB;2;2.500\n", "(?s)could mean 1.2 or 1200"),
        ("bank,staff,loans\nA,1,85%\nB,2,90\n", "Cell C3 .* column of percents"),
        (CLEAN.replace("4971", "4971²"), "not a number"),
        ("bank,staff,loans\n", "no units under"),
        ("", "no data"),
    ],
)
def test_bad_tables_name_the_cell(csv, text, message):
    with pytest.raises(DataError, match=message):
        read(csv(text))


def test_the_sheet_with_the_columns_is_found(tmp_path):
    moved = [[], *([None, *row] for row in ROWS)]
    path = write_workbook(tmp_path / "b.xlsx", Cover=[["Banks"]], Figures=moved)
    assert_clean(read(path))
    assert read(path).outputs.place(1, 0).startswith("Cell Figures!D4")


def test_two_sheets_with_the_columns_need_a_choice(tmp_path):
    path = write_workbook(tmp_path / "b.xlsx", Old=ROWS[:3], New=ROWS)
    with pytest.raises(DataError, match="'Old' and 'New'"):
        read(path)
    with pytest.raises(DataError, match="Did you mean 'New'"):
        read(path, sheet="Neww")
    assert_clean(read(path, sheet="new"))


@pytest.mark.parametrize(("cell", "message"), [("#N/A", "shows the error"), (True, "not a number")])
def test_error_cells_and_truth_values_are_not_numbers(tmp_path, cell, message):
    path = write_workbook(tmp_path / "b.xlsx", Data=[*ROWS, ["West", cell, 1]])
    with pytest.raises(DataError, match=f"Data!B5.*{message}"):
        read(path)


def test_brackets_are_negative_and_percents_are_shares(csv):
    sample = read(csv("bank,staff,loans\nA,12.5%,($1200.50)\nB,50 %,−3\n"))
    assert (sample.inputs.column(0), sample.outputs.column(0)) == ([0.125, 0.5], [-1200.5, -3])


@pytest.mark.parametrize(("heading", "typed"), [("Персонал", "ПЕРСОНАЛ"), ("職員数", "職員数")])
def test_headings_in_any_script(csv, heading, typed):
    assert_clean(read(csv(CLEAN.replace("staff", heading)), typed))


def test_dates_are_not_taken_for_names(csv):
    path = csv("opened,staff,bank,loans\n2020-01-15,1,P,2\n2019-03-04,3,Q,4\n")
    assert read(path).units == ["P", "Q"]


def test_one_column_cannot_have_two_roles(csv):
    with pytest.raises(DataError, match="'staff' is among the inputs and among the outputs"):
        read(csv(CLEAN), outputs="loans,STAFF")
