"""Lists on the screen read as on the command line, and nobody has to type an option."""

import io
from datetime import date

from openpyxl import Workbook
from playwright.sync_api import expect

from tests.screens import download, enter, give, open_lists, plan, region, settle, stops_on

ROWS = [["Name", "Lat", "Lon"], ["Depot", 52, 5], ["Ash", 52.1, 5], ["Birch", 52, 5.1]]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell[0] if isinstance(cell, tuple) else cell for cell in row])
            for cell, given in zip(sheet[sheet.max_row], row, strict=False):
                cell.number_format = given[1] if isinstance(given, tuple) else "General"
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_workbooks_notes_are_as_it_shows_them(page, cli, write, tmp_path):
    notes = {
        "Phone": (301234567, "0000000000"),
        "Mobile": (31612345678, "+0"),
        "Invoice": (17, '"INV-"0000'),
        "Price": (1234.5, '#,##0.00 "€"'),
        "Created": (date(2027, 1, 4), "dd/mm/yyyy"),
    }
    content = workbook(Stops=[[*ROWS[0], *notes], ROWS[1], [*ROWS[2], *notes.values()]])
    give(page, "Stops", content, "stops.xlsx")
    expect(page.get_by_label("Mobile, row 2")).to_have_value("+31612345678")
    plan(page)
    sheets = download(page, "Sheets").read_text()
    assert cli(write(content, "stops.xlsx"), "--speed", 60, "--out", "plan").status == 0
    for text in ("0301234567", "+31612345678", "INV-0017", "1,234.50 €", "04/01/2027"):
        assert text in sheets and text in (tmp_path / "plan/stops.sheets.html").read_text()


def test_a_title_is_no_header_and_another_row_can_be_picked(page):
    rows = [["Delivery date", "Monday"], ["Wer", "Zork", "Blip", "Vim", "Zam"], *ROWS[1:]]
    give(page, "Stops", workbook(Stops=rows), "stops.xlsx")
    for heading, field in (("Wer", "id"), ("Zork", "lat"), ("Blip", "lon")):
        page.get_by_label(f"Meaning of {heading}").select_option(field)
    plan(page)
    expect(page.locator(".totals")).to_contain_text("2 of 2")
    open_lists(page)
    page.get_by_label("Headings of the stops").select_option("0")
    expect(page.get_by_label("Meaning of Monday")).to_be_visible()


def test_the_sheet_is_asked_for(page):
    give(page, "Stops", workbook(Mon=ROWS, Tue=[*ROWS, ["Cedar", 52.2, 5]]), "week.xlsx")
    expect(page.locator("#plan")).to_be_disabled()
    page.locator("#list-faults").get_by_role("button", name="Tue").click()
    plan(page)
    expect(page.locator(".totals")).to_contain_text("3 of 3")
    open_lists(page)
    page.get_by_label("Sheet of the stops").select_option("Mon")
    expect(page.locator(".totals")).to_contain_text("2 of 2")


def test_columns_with_one_heading_have_a_menu_each(page):
    give(page, "Stops", "Name,X,Y,Time,Time\nDepot,0,0,08:00,17:00\nAsh,5,0,09:00,12:00")
    for at, field in enumerate(("ready", "due")):
        page.get_by_label("Meaning of Time").nth(at).select_option(field)
        settle(page)
    plan(page)
    expect(page.locator("#board")).to_contain_text("09:00–12:00")


def test_a_lone_column_of_addresses_stays_whole(page):
    give(page, "Stops", "Address\nMill Lane 23\nQuay Street 6")
    expect(page.get_by_label("Address, row 2")).to_have_value("Quay Street 6")


def test_a_heading_keeps_its_meaning_in_the_next_list(page):
    rows = "Name,X,Y,Weight,Billed\nDepot,0,0,,\nAsh,1,0,10,100\nBirch,2,0,10,100\n"
    enter(page, "Capacity", "200")
    give(page, "Stops", rows)
    page.get_by_label("Meaning of Billed").select_option("demand")
    give(page, "Stops", rows + "Cedar,3,0,10,100\n", "more.csv")
    plan(page)
    expect(page.locator(".totals")).to_contain_text("Vehicles2")


def test_each_question_has_its_buttons(page):
    rows = (
        "Name,X,Y,Weight,Window,Status,Max ride time\nDepot,0,0,,,,\nAsh,1,0,10,2:00-4:00,odd,9\n"
    )
    give(page, "Stops", rows)
    faults = page.locator("#list-faults")
    expect(faults.locator("li")).to_have_count(4)
    assert "--" not in faults.inner_text()
    for name in ("Ignore 'Max ride time'", "Status: plan", "Small hours: pm", "Give the capacity"):
        faults.get_by_role("button", name=name).click()
        settle(page)
    page.keyboard.type("50")
    page.keyboard.press("Tab")
    expect(faults.locator(".error")).to_have_count(0)
    plan(page)
    expect(page.locator("#board")).to_contain_text("14:00–16:00")
    open_lists(page)
    page.get_by_label("Take back small hours: pm").click()
    expect(page.locator("#plan")).to_be_disabled()


def test_fields_stand_in_for_a_vehicle_list(page):
    give(page, "Stops", "Name,X,Y,Weight,Window\nDepot,0,0,,\nAsh,30,0,10,08:00-08:30\nBay,0,9,10,")
    fields = {
        "Most vehicles": "2", "Capacity": "50", "Shift": "08:00-16:00", "Break (min)": "20",
        "starting within": "12:00-13:00", "Rush hours": "08:00-10:00", "at % of that speed": "50",
        "Most lateness (min)": "45",
    }  # fmt: skip
    for label, text in fields.items():
        enter(page, label, text)
    page.get_by_label("Even work").select_option("stops")
    plan(page)
    expect(page.locator(".totals")).to_contain_text("Vehicles2")
    expect(page.locator("li", has_text="Ash")).to_contain_text("30 min late")
    open_lists(page)
    enter(page, "Shift", "soon")
    expect(page.locator("#list-faults")).to_contain_text("“Shift” must be")


def test_a_week_is_shown_a_day_at_a_time(page):
    give(page, "Vehicles", "Name,Shift,Days\nAnna,08:00-16:00,Mon-Wed")
    give(page, "Stops", 'Name,X,Y,Days\nDepot,0,0,\nAsh,5,0,Mon\nBay,0,5,Tue\nCove,0,6,"Tue, Wed"')
    plan(page)
    assert stops_on(page.locator("#board")) == ["Ash"]
    expect(page.locator(".lane:not(.ticks) bdi")).to_have_text(["Anna"])
    page.locator("[data-day=Tue]").click()
    expect(page.locator("li", has_text="Cove")).to_contain_text("Tue, Wed")
    page.get_by_label("Move Cove").hover()
    page.mouse.down()
    page.locator("[data-day=Wed]").hover()
    region(page, "Wed Anna").hover()
    page.mouse.up()
    expect(region(page, "Wed Anna")).to_contain_text("1 stop")
    enter(page, "Time of day", "7")
    expect(page.locator(".totals")).to_contain_text("As ofWed 07:00")


def test_a_status_that_was_ignored_once_counts_in_the_next_list(page):
    rows = "Name,X,Y,Status\nDepot,0,0,\nAsh,1,0,{}\nBay,2,0,{}"
    give(page, "Stops", rows.format("done", "done"))
    page.get_by_role("button", name="Ignore 'Status'").click()
    give(page, "Stops", rows.format("open", "cancelled"), "today.csv")
    plan(page)
    assert stops_on(page.locator("#board")) == ["Ash"]
