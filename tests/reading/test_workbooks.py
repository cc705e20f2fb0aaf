import io
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest
from reading.uploads import notes, read, refusal, spell, workbook

LIVES = [["Hours", "Status"], [410, "F"], [690.5, "S"], [905, "F"]]
kinds = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])


@kinds
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (LIVES, "410 690.5+ 905"),
        ([[], [None, "Pumps"], [], *([None, *row] for row in LIVES), [None, 2005.5, "Total"]], "410 690.5+ 905"),
        ([["Durée"], ["1 410,5"], [1.234], ["690+"]], "1410.5 1.234 690+"),
        ([["t", "failed"], [410, True], [690, False]], "410 690+"),
        ([["Installed", "Failed"], [date(2024, 1, 2), date(2024, 3, 2)]], "60"),
        ([["Hours"], [timedelta(hours=125.5)], [timedelta(hours=8.25)], [timedelta(hours=2000)]], "125.5 8.25 2000"),
        ([["TBF", 410, 690, 905]], "410 690 905"),
        ([[410, 690, 905]], "410 690 905"),
        ([["Life", None], ["Hours", "Status"], [410, "F"], [690, "S"]], "410 690+"),
    ],
    ids=["plain", "off the corner", "text", "booleans", "dates", "durations", "row", "bare row", "merged"],
)
def test_cells(kind, rows, expected):
    assert spell(read(workbook(kind, Data=rows))) == expected


@kinds
def test_the_sheet_with_the_lives_is_found(kind):
    data = read(workbook(kind, Notes=[["Read me"]], Prices=[["Part", "Cost"], ["a", 1], ["b", 2]], Data=LIVES))
    assert (data.source.sheet, data.units) == ("Data", 3)
    assert '"Prices"' in notes(data)["other_sheets"].message


@kinds
def test_two_sheets_of_lives_need_a_choice(kind):
    book = workbook(kind, Été=LIVES, Hiver=LIVES[:3])
    assert '"Été", "Hiver". Choose one with --sheet' in str(refusal(book))
    assert [read(book, sheet=sheet).units for sheet in ("ete", "Hiver", 2, "1")] == [3, 2, 2, 3]
    assert refusal(book, sheet="Spring").code == "no_such_sheet"


def test_failures_and_suspensions_on_two_sheets():
    book = workbook(Failures=[["Hours"], [410], [905]], Suspensions=[[690], [700]])
    assert refusal(book).option == "sheet"
    assert spell(read(book, sheet="Failures", suspensions="Suspensions")) == "410 905 690+ 700+"


@kinds
def test_an_error_gives_the_sheet_and_the_row(kind):
    error = refusal(workbook(kind, Data=[[], [], *LIVES, ["9O5", "F"]]))
    assert 'sheet "Data", row 7, column "Hours": "9O5"' in str(error)


@pytest.mark.parametrize("cell", ["#N/A", "=A2*2"])
def test_an_error_or_an_uncalculated_formula_is_no_open_end(cell):
    error = refusal(workbook(Data=[["lower", "upper"], [0, 5], [5, cell]]))
    assert 'row 3, column "upper"' in str(error) and "spreadsheet error" in str(error)


def edited(change):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook(Data=LIVES))), io.BytesIO()
    change(book.active)
    book.save(file)
    return file.getvalue()


def test_hidden_rows_are_read_with_a_warning():
    data = read(edited(lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True)))
    assert data.units == 3 and "row 3" in notes(data)["hidden_rows"].message


def test_a_stray_cell_far_away_is_refused():
    assert refusal(edited(lambda sheet: sheet.cell(1_000_000, 16_000, "x"))).code == "too_large"


def ods_ending_with(rows):
    """An ODS file of one interval, followed by these rows of XML."""
    file = io.BytesIO()
    book = zipfile.ZipFile(io.BytesIO(workbook("ods", Data=[["lower", "upper"], [0, 5]])))
    with zipfile.ZipFile(file, "w") as archive:
        for part in book.infolist():
            archive.writestr(part, book.read(part).replace(b"</table:table>", f"{rows}</table:table>".encode()))
    return file.getvalue()


FIVE = '<table:table-cell office:value-type="float" office:value="5"/>'
GAP = '<table:table-cell table:number-columns-repeated="16000"/>'
EMPTY_ROWS = f'<table:table-row table:number-rows-repeated="1000000">{GAP}</table:table-row>'


def test_an_ods_sheet_is_measured_by_its_filled_cells():
    assert spell(read(ods_ending_with(EMPTY_ROWS))) == "0..5"
    stray = f"{EMPTY_ROWS}<table:table-row>{GAP}{FIVE}</table:table-row>"
    assert refusal(ods_ending_with(stray)).code == "too_large"


def test_an_error_in_an_ods_sheet_is_no_open_end():
    cell = (
        '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">'
        "<text:p>#DIV/0!</text:p></table:table-cell>"
    )
    error = refusal(ods_ending_with(f"<table:table-row>{FIVE}{cell}</table:table-row>"))
    assert 'row 3, column "upper": "#DIV/0!"' in str(error)
