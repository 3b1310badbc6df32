import io
import subprocess
import sys
import tracemalloc
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest
import xlsxwriter
import xlwt

from islands import InputError
from islands.targets import files_of
from solver.formats.tables.workbook import workbook_sheets
from tests.processes import ROOT
from tests.workbooks import workbook, zipped

# LibreOffice 7.4 saved these, except that msoffcrypto-tool encrypted protected.xlsx.
SAVED = Path(__file__).with_name("saved_workbooks")
KINDS = ("xlsx", "xls", "ods")
ROWS = [["id", "x", "y", "demand"], ["depot", 0, 0], ["A", 1, 0, 30], ["B", 2, 0, 20]]


@pytest.fixture(params=[*(f"cells.{kind}" for kind in KINDS), "cells_1904.xls", "cells_1904.ods"])
def sheets(request):
    return workbook_sheets((SAVED / request.param).read_bytes())


def ods_cell(value):
    if isinstance(value, str) and value.startswith("<"):
        return value
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"


def ods_row(cells, attributes=""):
    return f"<table:table-row {attributes}>{''.join(map(ods_cell, cells))}</table:table-row>"


def ods(*more_rows, other=""):
    """`ROWS` and more, and a second sheet if its rows are given."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    sheets = {"Stops": "".join([*map(ods_row, ROWS), *more_rows]), "Other": other}
    tables = "".join(
        f'<table:table table:name="{name}">{rows}</table:table>'
        for name, rows in sheets.items()
        if rows
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    return zipped({"content.xml": content})


def xls(edit):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Stops")
    for number, row in enumerate(ROWS):
        for at, value in enumerate(row):
            sheet.write(number, at, value)
    edit(sheet)
    book.save(data)
    return data.getvalue()


def test_cells_have_their_values_and_show_as_they_did(sheets):
    cells = {row.cells[0]: (row.cells[1], row.text(1)) for row in sheets[0].rows}
    expected = {
        "zip": (2134, "02134"),  # This cell has a comment, too.
        "phone": (612345678, "06 12 34 56 78"),
        "colon": (830, "08:30"),
        "unit": (1.25, "1.3 h"),
        "pct": (0.155, "16%"),
        "lat": (52.0921234, "52.09"),
        "sci": (12345, "12345"),
        "date": (datetime(2027, 5, 3), "03/05/2027"),
        "moment": (datetime(2027, 5, 3, 14, 5), "3 May 27 2:05 PM"),
        "dateastime": (datetime(2027, 5, 3, 14, 5), "14:05"),
        "clock": (time(8, 30), "08:30"),
        "midnight": (time(0), "00:00"),
        "late": (timedelta(hours=27), "3:00"),
        "dur": (timedelta(hours=26), "26:00"),
        "yes": ("True", "True"),
        "no": ("False", "False"),
        "err": ("#DIV/0!", "#DIV/0!"),
        "sum": (5, "5"),
        "blank": ("", ""),
        "text": ("007", "007"),
        "esc": ("part_x000D_7", "part_x000D_7"),
    }
    assert {name: cells[name] for name in expected} == expected
    assert [sheets[0].rows[2].text(at) for at in (0, 1)] == ["phone", "+441234567890"]
    assert sheets[0].rows[3].cells[0] == "phone"  # This cell is a link.
    assert cells["lines"][0].startswith("1 Mill  Lane\nLeeds")


def test_merged_cells_and_what_is_hidden(sheets):
    titles = [(sheet.title, sheet.is_hidden) for sheet in sheets]
    assert titles == [("Stops", False), ("Merged", False), ("Secret", True), ("Empty", False)]
    rows = sheets[1].rows
    assert [row.text(1) for row in rows[1:7]] == ["007", "007", "007", "007", "wide", "1"]
    assert rows[5].cells == ["D", "wide", "", 3, "", 6]
    assert [row.place[-5:] for row in rows if row.is_hidden] == ["row 3", "row 7", "row 8"]
    assert rows[-1].place == "sheet 'Merged', row 1000"


def test_an_xls_list_is_planned_with_its_formats_and_hidden_rows(read):
    def edit(sheet):
        sheet.write(0, 4, "due")
        sheet.write(2, 4, 830, xlwt.easyxf(num_format_str='00":"00'))
        sheet.row(3).hidden = True

    with pytest.raises(InputError, match=r"rows are hidden: row 4 \('B'\)"):
        read(xls(edit))
    problem = read(xls(edit), read_as={"hidden": "skip"})
    assert (problem.ids, problem.due[1]) == (("depot", "A"), 510)


def test_an_ods_row_that_a_filter_hides_is_named(read):
    book = ods(ods_row(["C", 3, 0, 10], 'table:visibility="filter"'))
    with pytest.raises(InputError, match=r"rows are hidden: row 5 \('C'\)"):
        read(book)
    assert read(book, read_as={"hidden": "plan"}).demand.tolist() == [0, 30, 20, 10]


@pytest.mark.parametrize(
    ("attributes", "inside", "expected"),
    [
        ('office:value-type="boolean" office:boolean-value="true"', "WAHR", "True"),
        ('office:value-type="time" office:time-value="PT08H29M59.9999S"', "", time(8, 30)),
        ('office:value-type="time" office:time-value="P1DT2H"', "", timedelta(hours=26)),
        ('table:formula="of:=1/0" office:value-type="float" office:value="0"', "#NUM!", "#NUM!"),
        ("", 'a<text:s text:c="2"/><text:span>b</text:span><text:line-break/>c', "a  b\nc"),
    ],
)
def test_ods_cells_of_other_programs(attributes, inside, expected):
    cell = f"<table:table-cell {attributes}><text:p>{inside}</text:p></table:table-cell>"
    assert workbook_sheets(ods(ods_row([cell])))[0].rows[-1].cells[0] == expected


def test_an_ods_formula_without_a_value_is_refused(read):
    formula = '<table:table-cell table:formula="of:=5*2"/>'
    with pytest.raises(InputError, match=r"row 5: demand '=5\*2' .*never computed"):
        read(ods(ods_row(["C", 3, 0, formula])))


def test_xlsx_dates_may_be_stored_as_text():
    values = [datetime(2027, 5, 3, 14, 5), time(8, 30)]
    book = workbook(values, edit=lambda sheet: setattr(sheet.parent, "iso_dates", True))
    assert workbook_sheets(book)[0].rows[0].cells == values


def test_repeats_are_counted_and_blank_ones_cost_nothing():
    blanks = ['<table:table-cell table:number-columns-repeated="16384"/>']
    book = ods(
        ods_row(blanks, 'table:number-rows-repeated="1000000"'),
        ods_row(["C", 3], 'table:number-rows-repeated="2"'),
    )
    tracemalloc.start()
    rows = workbook_sheets(book)[0].rows[4:]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [(row.place, row.cells) for row in rows] == [
        ("row 1000005", ["C", 3, "", ""]),
        ("row 1000006", ["C", 3, "", ""]),
    ]
    assert peak < 2_000_000


def reusing(text, sheets, rows):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        for sheet in (book.add_worksheet() for _ in range(sheets)):
            for row in range(rows):
                sheet.write_row(row, 0, [text] * 10)
    return file.getvalue()


def test_a_text_counts_as_often_as_it_is_used():
    text = "x" * 30_000
    merged = ods_cell(text).replace(" ", ' table:number-rows-spanned="2000" ', 1)
    for book in (
        reusing(text, sheets=1, rows=200),
        reusing(text, sheets=4, rows=50),
        ods(ods_row([text], 'table:number-rows-repeated="2000"')),
        ods(ods_row([merged]), ods_row(["", 1], 'table:number-rows-repeated="2000"')),
    ):
        with pytest.raises(InputError, match="more than 50,000,000 characters"):
            workbook_sheets(book)
    assert len(workbook_sheets(reusing(text, sheets=3, rows=50))) == 3


def test_an_overlong_ods_sheet_is_refused_only_if_it_is_needed(read):
    def with_long_sheet(*headings):
        return ods(other=ods_row(headings) + ods_row([1, 1], 'table:number-rows-repeated="900000"'))

    assert read(with_long_sheet("postcode")).customers == 2
    with pytest.raises(InputError, match="'Other' has 900,001 rows, but the limit is 100,002"):
        read(with_long_sheet("x", "y"), sheet="Other")


def test_too_many_cells_are_refused():
    wide = ods_cell(1).replace(" ", ' table:number-columns-repeated="999999999" ', 1)
    with pytest.raises(InputError, match="'Stops' spans more than 5,000,000 cells"):
        workbook_sheets(ods(ods_row([wide], 'table:number-rows-repeated="1000"')))


@pytest.mark.parametrize("kind", KINDS)
def test_too_many_bytes_are_refused(kind, monkeypatch):
    monkeypatch.setattr("solver.limits.MAX_WORKBOOK_BYTES", 1000)
    with pytest.raises(InputError, match="bytes, but the limit is 1,000"):
        workbook_sheets((SAVED / f"cells.{kind}").read_bytes())


@pytest.mark.parametrize("kind", KINDS)
def test_a_password_is_named(read, kind):
    with pytest.raises(InputError, match="protected by a password; save a copy without one"):
        read((SAVED / f"protected.{kind}").read_bytes())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("length", [4, 600, 5000])
def test_a_damaged_workbook_is_refused_quietly(read, capsys, kind, length):
    with pytest.raises(InputError, match="not a workbook that can be read"):
        read((SAVED / f"cells.{kind}").read_bytes()[:length])
    assert capsys.readouterr() == ("", "")


def test_a_folder_includes_every_kind_but_not_plans(write, tmp_path):
    for name in ("a.ods", "b.XLS", "c.xlsx", "c.plan.xlsx", "c.plan.ods", ".~lock.a.ods#"):
        write("", name)
    assert [path.name for path in files_of([str(tmp_path)])] == ["a.ods", "b.XLS", "c.xlsx"]


def test_the_libraries_wait_for_a_workbook():
    program = "import sys, solver.formats.reading; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert {"xlrd", "openpyxl"}.isdisjoint(modules)
