"""The planning screen in Chromium, against a real service."""

import shlex
import zipfile
from datetime import time

import pytest
from openpyxl import Workbook, load_workbook
from playwright.sync_api import expect

from benchmarks.town import orders_text
from tests.days import STOPS, VANS
from tests.screens import TABLET, card_of, enter, give, plan, settle, stops_on

HOSTILE = "<img src=x onerror=alert(1)>"


def test_a_dispatcher_s_day(page, cli, tmp_path, monkeypatch):
    give(page, "Vehicles", VANS.replace(",40,", ",30,"))
    give(
        page, "Stops", STOPS.replace("Weight", "Zork").replace("Elm,0,20,10", f"{HOSTILE},0,20,ten")
    )
    page.get_by_label("Meaning of Zork").select_option("demand")
    cell = page.locator("td", has=page.get_by_label("Zork, row 6"))
    expect(cell).to_contain_text("'ten' is not a number")
    expect(page.locator("#plan")).to_be_disabled()
    enter(page, "Zork, row 6", "10")
    expect(page.get_by_label("Meaning of Service")).to_contain_text("✓ service")

    plan(page)
    expect(page.locator(".totals")).to_contain_text("120.0 km")
    assert page.locator(".route-line").count() == page.locator(".lane:not(.ticks)").count() == 2
    east, north = (card_of(page, stop).get_attribute("aria-label") for stop in ("Ash", "Dune"))
    east, north = (page.get_by_role("region", name=name) for name in (east, north))
    before = stops_on(east), stops_on(north)
    assert HOSTILE in before[1]

    page.get_by_label("Move Birch").drag_to(north.locator("li.start"))
    expect(north).to_contain_text("carries 40, 10 over the capacity of 30")
    assert stops_on(north) == ["Birch", *before[1]]
    page.reload()
    expect(north).to_contain_text("over the capacity")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#plan-faults")).to_be_empty()
    assert (stops_on(east), stops_on(north)) == before

    page.get_by_label(f"Move {before[0][0]}").press("ArrowDown")
    expect(page.locator(".totals")).to_contain_text("140.0 km")
    expect(page.get_by_label(f"Move {before[0][0]}")).to_be_focused()
    zigzag = stops_on(east)
    east.locator(".head input").check()
    enter(page, "Time of day", "08:05")
    page.get_by_role("button", name="Add an order").click()
    for label, text in {"Name": "Gorse", "X": "5", "Y": "5", "Zork": "10"}.items():
        page.locator("#order").get_by_label(label).fill(text)
    page.locator("#order").get_by_role("button", name="Add").click()
    expect(page.get_by_role("region", name="Left out: 1")).to_contain_text("Gorse")
    plan(page)
    assert (stops_on(east), stops_on(card_of(page, "Gorse"))) == (zigzag, ["Gorse"])
    assert page.get_by_label(f"Move {zigzag[0]}").count() == 0  # it is on its way there

    for name in ("Sheets", "Workbook", "Results folder"):
        with page.expect_download() as download:
            page.get_by_role("button", name=name).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
    assert "Gorse" in (tmp_path / "sheets.html").read_text()
    assert "Gorse" in [row[2] for row in load_workbook(tmp_path / "plan.xlsx")["Schedule"].values]
    with zipfile.ZipFile(tmp_path / "plan.zip") as archive:
        archive.extractall(tmp_path)
    assert "7 of 7" in cli("report", "plan").out
    monkeypatch.chdir(tmp_path / "plan")
    outcome = cli(*shlex.split((tmp_path / "plan/command.txt").read_text())[1:])
    assert (outcome.status, "3 vehicles" in outcome.out) == (0, True)


def test_a_long_search_outlasts_a_reload_and_is_stopped(page):
    page.set_viewport_size(TABLET)
    enter(page, "Capacity", "1000")
    give(page, "Stops", orders_text(500))
    enter(page, "Seconds to search", "200")
    page.locator("#plan").click()
    expect(page.locator(".totals")).to_contain_text("500 of 500")
    page.reload()
    page.get_by_role("button", name="Stop", exact=True).click()
    expect(page.locator("#plan")).to_be_visible()
    assert page.locator("li.visit").count() == 500
    assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"]


def test_the_example_and_a_workbook_of_both_lists_open(page, tmp_path):
    page.get_by_role("button", name="Open the example").click()
    expect(page.get_by_label("Meaning of Window", exact=True)).to_contain_text("✓ window")
    book = Workbook()
    for row in (
        ["Name", "Lat", "Lon", "From"],
        ["Depot", 52, 5],
        ["Ash", 52.123456, 5, time(9, 30)],
    ):
        book.active.append(row)
    book.active["B3"].number_format = "0.0"
    book.create_sheet("Vehicles").append(["Name", "Shift"])
    book["Vehicles"].append(["Zoe", "08:00-12:00"])
    book.save(tmp_path / "day.xlsx")
    give(page, "Stops", (tmp_path / "day.xlsx").read_bytes(), "day.xlsx")
    expect(page.get_by_label("Lat, row 2")).to_have_value("52.123456")
    plan(page)
    expect(page.get_by_role("region", name="Zoe")).to_contain_text("09:30")


def test_a_workbook_keeps_its_codes_and_names_its_hidden_rows(page, tmp_path):
    book = Workbook()
    for row in (["Name", "Lat", "Lon", "Order"], ["Depot", 52, 5], ["Ash", 52.1, 5, 17]):
        book.active.append(row)
    book.active["D3"].number_format = '"ORD-"000'
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "day.xlsx")
    give(page, "Stops", (tmp_path / "day.xlsx").read_bytes(), "day.xlsx")
    expect(page.get_by_label("Order, row 2")).to_have_value("ORD-017")
    expect(page.locator("#list-faults")).to_contain_text("some rows are hidden: row 2 ('Ash')")
    expect(page.locator("#plan")).to_be_disabled()
    page.get_by_role("button", name="Hidden: plan").click()
    plan(page)
    expect(page.locator(".totals")).to_contain_text("1 of 1")


@pytest.mark.parametrize("more", ["--roads http://127.0.0.1:1", "--fleet /etc/passwd", "--out x"])
def test_the_page_can_name_no_file_and_no_server(server, more):
    grid = {"headings": ["Name", "X", "Y"], "rows": [["Depot", "0", "0"], ["Ash", "1", "1"]]}
    (error,) = server.post("/screen/read", json={"stops": grid, "more": more}).json()["errors"]
    assert f"the screen has no option {more.split()[0]}" in error["text"]


def test_a_plan_follows_its_rows_through_edits(page):
    give(page, "Vehicles", VANS.replace(",40,", ",30,"))
    give(
        page, "Stops", STOPS.replace("Ash", "Spar").replace("Dune", "Spar").replace("Fern", "Spar")
    )
    plan(page)
    driver = card_of(page, "Elm").get_attribute("aria-label")
    page.get_by_label("Lock Spar (3)").check()
    page.locator("summary").click()
    page.locator("[data-grid=stops]").get_by_label("Remove row 2").click()
    expect(page.locator(".totals")).to_contain_text("5 of 5")
    page.locator(
        f"[data-grid=vehicles] input >> nth={3 * ['Anna', 'Ben', 'Cleo'].index(driver)}"
    ).fill("Zoe")
    page.keyboard.press("Tab")
    expect(page.get_by_role("region", name="Zoe")).to_contain_text("3 stops · 60.0 km")
    expect(page.get_by_label("Lock Spar (2)")).to_be_checked()
    expect(page.get_by_label("Lock Spar", exact=True)).not_to_be_checked()

    # By 13:00, the stop whose row was removed has been served too.
    for now, done in (("13:00", 6), ("08:05", 0), ("", 0)):  # the clock can go back
        enter(page, "Time of day", now)
        expect(page.locator("li.visit.past")).to_have_count(done)


def test_a_second_tab_shows_the_same_work(page):
    other = page.context.new_page()
    other.goto(page.url)
    settle(other)
    page.get_by_role("button", name="Open the example").click()
    settle(page)
    plan(page)
    expect(other.locator(".totals")).to_contain_text("13 of 13")
