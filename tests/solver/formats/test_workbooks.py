import io
import zipfile
from datetime import datetime, time, timedelta

import pytest
import xlsxwriter

import islands
from islands import InputError
from islands.outcome import Run
from islands.output.workbook import workbook_bytes
from islands.results import Result
from solver.formats.tables.number_formats import displayed
from solver.formats.tables.workbook import workbook_sheets
from solver.model.checking.acceptance import accepted
from tests.workbooks import workbook, zipped

ROWS = (
    ["id", "x", "y", "demand"],
    ["depot", 0, 0],
    ["A", 1, 0, 30],
    ["B", 2, 0, 20],
    ["C", 3, 0, 10],
)


def written_by_xlsxwriter(write_cells, **options):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        write_cells(book, sheet)
    return data.getvalue()


def test_hidden_rows_are_named_and_can_be_skipped(read):
    book = workbook(*ROWS, edit=lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True))
    with pytest.raises(InputError, match=r"rows are hidden: row 4 \('B'\)"):
        read(book)
    assert read(book, read_as={"hidden": "skip"}).ids == ("depot", "A", "C")


def test_a_merged_cell_holds_for_each_of_its_rows(read):
    book = workbook(*ROWS, edit=lambda sheet: sheet.merge_cells("D3:D4"))
    assert read(book).demand.tolist() == [0, 30, 30, 10]


def test_a_row_of_totals_is_left_out(read):
    problem = read(workbook(*ROWS, ["Total", None, None, 60]))
    assert problem.customers == 3 and "row 6" in problem.warnings[0]


def test_the_zeros_that_a_library_stores_for_formulas_are_not_believed(read):
    def formulas(*values):
        def write(_book, sheet):
            for number, value in enumerate(values, start=2):
                sheet.write_formula(number, 3, "=5*B3", None, value)

        return written_by_xlsxwriter(write)

    with pytest.raises(InputError, match=r"row 3: demand '=5\*B3' .*never computed.*--ignore"):
        read(formulas(0, 0))
    assert read(formulas(5, 0)).demand.tolist() == [0, 5, 0, 10]


@pytest.mark.parametrize("date_1904", [False, True])
def test_times_past_midnight_are_the_same_in_both_date_systems(read, date_1904):
    def write(book, sheet):
        sheet.write("E1", "due")
        sheet.write_column("E2", [1.25, 1, 0.5, 1.125], book.add_format({"num_format": "h:mm"}))

    problem = read(written_by_xlsxwriter(write, date_1904=date_1904))
    assert problem.due.tolist() == [1800, 1440, 720, 1620]


def test_the_sheet_with_coordinates_is_read_unless_there_are_two(read, settle):
    def add(*rows):
        def edit(sheet):
            other = sheet.parent.create_sheet("Other one", 0)
            for row in rows:
                other.append(row)

        return workbook(*ROWS, edit=edit)

    problem = read(add(["Name", "Start", "End"], ["Van", "08:00", "17:00"]))
    assert problem.customers == 3 and "nothing in 'Other one' is obeyed" in problem.warnings[0]
    assert settle(add(*ROWS[:3]), "2 sheets hold a stop list").customers == 1


def test_ids_and_notes_are_as_displayed_and_older_plans_still_fit(read, write):
    def edit(sheet):
        sheet["A3"].number_format = sheet["D3"].number_format = "00000"

    problem = read(workbook(["id", "x", "y", "zip"], ["depot", 0, 0], [17, 1, 0, 501], edit=edit))
    assert (problem.ids[1], problem.notes["zip"][1]) == ("00017", "00501")
    assert islands.check(problem, write("Route #1: 1\nIds: 17", "plan.sol")).feasible


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (5550123.0, "(000) 000-0000", "(000) 555-0123"),
        (1234.505, '#,##0.00 "kg"', "1,234.51 kg"),
        (-0.5, "[$€-407] 0.0#;[Red](0.0#)", "(0.5)"),
        (0.155, "0%", "16%"),
        (datetime(2027, 5, 3), "dd/mm/yyyy", "03/05/2027"),
        (datetime(2027, 5, 3, 14, 5), "d mmm yy h:mm AM/PM", "3 May 27 2:05 PM"),
        (time(0, 10, 30), "mm:ss", "10:30"),
        (timedelta(hours=26), "[h]:mm", "26:00"),
    ],
)
def test_number_formats(value, number_format, shown):
    assert displayed(value, number_format) == shown


def test_another_kind_of_workbook_is_named_with_how_to_save_it(read):
    for data, name in (
        (zipped({"xl/workbook.bin": ""}), ".xlsb"),
        (zipped({"Index/Document.iwa": ""}), "Numbers"),
        ("<table>", "HTML"),
    ):
        with pytest.raises(InputError, match=f"{name}.*save it as .xlsx or CSV"):
            read(data)


def test_a_number_format_can_give_a_time_or_a_unit(read):
    def edit(sheet):
        sheet["D3"].number_format, sheet["E3"].number_format = '00":"00', '0.0 "h"'

    rows = ["id", "x", "y", "due", "service"], ["depot", 0, 0], ["A", 1, 0, 830, 1.25]
    problem = read(workbook(*rows, edit=edit))
    assert (problem.due[1], problem.service[1]) == (510, 75)


@pytest.mark.parametrize("constant_memory", [False, True])  # shared strings, or inline ones
def test_escapes_are_undone_and_text_that_looks_like_one_is_kept(read, constant_memory):
    notes = ["1 Mill Lane\r\nLeeds", "part_x000D_7", "x005F_\x0b"]
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"constant_memory": constant_memory}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["x", "y", "note"], *([1, 1, note + "."] for note in notes)]):
            sheet.write_row(at, 0, row)
    expected = "1 Mill Lane\nLeeds.", "part_x000D_7.", "x005F_\x0b."
    assert read(data.getvalue()).notes["note"] == expected


def test_our_workbook_keeps_such_text():
    notes = ["a_x000D_b", "a_x005F_x0041_b", "a\x07b", "a_x0041\x07b", "a\U0001f69ab"]
    problem = islands.Problem(coordinates=[(at, 0) for at in range(5)], notes={"note": notes})
    solution = accepted(problem, [[1, 2, 3, 4]], [])
    result = Result(problem, "fleet", [Run(1, solution, 0)], 1, 0, [])
    schedule = workbook_sheets(workbook_bytes(result))[1]
    assert [row.cells[-1] for row in schedule.rows[1:6]] == notes


def test_a_sheet_past_the_limit_is_refused_only_if_it_is_needed(read):
    def with_long_sheet(*headings):
        book = workbook(*ROWS, edit=lambda s: s.parent.create_sheet("Long").append(headings))
        rows = b"<row><c><v>1</v></c></row>" * 100_002 + b'<row><c s="0"/></row>'
        data = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(data, "w") as new:
            for name in old.namelist():
                added = rows if name.endswith("sheet2.xml") else b""
                new.writestr(name, old.read(name).replace(b"</sheetData>", added + b"</sheetData>"))
        return data.getvalue()

    assert read(with_long_sheet("postcode")).customers == 3
    with pytest.raises(InputError, match="'Long' has 100,003 rows, but the limit is 100,002"):
        read(with_long_sheet("x", "y"), sheet="Long")
