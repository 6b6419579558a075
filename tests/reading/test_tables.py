import pytest

from tests.reading.banks import CLEAN, ROWS, assert_clean, read
from tests.support import write_workbook
from xldea import DataError, FileError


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
        CLEAN + "England,14.5,11549\n",
        CLEAN + "Average,5,3850\n",
        CLEAN + "\nSource: annual reports,2024,\n",
        CLEAN.replace("Nord", "all,in 000,in 000\nNord"),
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


def test_subtotals_are_known_by_their_sums_alone(csv):
    north, south = (
        "A,2,110\nB,3,250\nC,4,330\nNorth,9,690\n",
        "D,5,120\nE,6,270\nF,8,340\nSouth,19,730\n",
    )
    assert read(csv("bank,staff,loans\n" + north + south + "Britain,28,1420\n")).units == list(
        "ABCDEF"
    )


def test_a_total_that_counts_a_withheld_figure_stops_the_run(csv):
    text = CLEAN + "West,3,n/a\nEngland,17.5,12549\n"
    with pytest.raises(DataError, match=r"Row 6 \('England'\) looks like a total"):
        read(csv(text), skip_gaps=True)


def test_a_total_that_is_out_of_date_stops_the_run(csv):
    with pytest.raises(DataError, match=r"Row 5 \('Total'\) looks like a total"):
        read(csv(CLEAN + "Total,14,11100\n"))


def test_rows_that_stand_apart_are_named(csv):
    assert "From row 6, rows stand apart" in read(csv(CLEAN + ",,\nWeights,1,2\n")).notes[0]


def test_a_heading_over_several_columns_is_not_taken_for_its_first(csv):
    path = csv("bank,Inputs,,loans\n,staff,space,EUR\nA,1,2,3\nB,4,5,6\n")
    with pytest.raises(DataError, match=r"stands over several columns.* 'staff' and 'space'"):
        read(path, "Inputs")


def test_a_quote_that_is_never_closed_is_found(csv):
    with pytest.raises(FileError, match=r"Row 3 .* opens a quote"):
        read(csv(CLEAN.replace("Süd", '"Süd')))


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
        (CLEAN + "Average,1,1\n", r"Row 5 \('Average'\) looks like a total"),
        ('bank,staff,loans\nA,1,4.9\nB,2,"5,378"\nC,3,4.1\n', "C3 .* could mean 5378 or 5.378"),
        ("bank;staff;loans\nA;1;12\nB;2;35\nC;3;1.200\nD;4;8\n", "C4 .* could mean 1.2 or 1200"),
        (CLEAN.replace("Nord", ",2023,2023\nNord"), "Row 2 looks like a second row of headings"),
        (CLEAN.replace("\n", ",\n").replace("5378,", "5,378"), "Row 3 has more cells"),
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
