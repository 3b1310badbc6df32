"""No work is lost to a search, a restart or an upgrade."""

import io
import json

import xlsxwriter
from playwright.sync_api import expect

from benchmarks.town import orders_text
from tests.processes import ROOT
from tests.screens import board, enter, give, plan, region, settle, stops_on
from tests.services import service

STORE = """saved => new Promise(resolve => {
    indexedDB.open("islands").onsuccess = ({ target }) => {
        const shelf = target.result.transaction("screen", "readwrite");
        shelf.objectStore("screen").put(saved, "work");
        shelf.oncomplete = resolve;
    };
})"""


def start_long_search(page):
    enter(page, "Capacity", "1000")
    give(page, "Stops", orders_text(300))
    enter(page, "Seconds to search", "200")
    page.locator("#plan").click()
    expect(page.locator(".totals")).to_contain_text("300 of 300")


def test_a_lock_that_is_ticked_during_a_search_is_obeyed(page):
    start_long_search(page)
    card = region(page, "Vehicle 1").first
    with page.expect_request("**/screen/plan") as asked:
        card.locator(".head input").click()
    locked = json.loads(asked.value.post_data_json["plan"])["routes"]["1"]
    assert stops_on(card) == locked
    with page.expect_response("**/result"), page.expect_response("**/result"):
        pass
    page.get_by_role("button", name="Stop", exact=True).click()
    expect(page.locator("#plan")).to_be_visible()
    assert stops_on(card) == locked and card.locator(".head input").is_checked()


def test_a_restart_of_the_server_loses_no_plan(browser):
    page = browser.new_page()
    with service("--workers", 1, "--speed", 60) as first:
        page.goto(str(first.base_url))
        start_long_search(page)
        first.server.kill()
    expect(page.locator("#notice")).to_contain_text("doesn't answer")
    with service("--workers", 1, "--speed", 60, "--port", first.port):
        expect(page.locator("#notice")).to_contain_text("restarted")
        before = board(page)
        page.reload()
        expect(page.locator(".totals")).to_contain_text("300 of 300")
        assert board(page) == before
    page.context.close()


def test_work_of_the_first_release_opens(page):
    saved = json.loads((ROOT / "tests/fixtures/screen-d1491a1.json").read_text())
    settle(page)
    page.evaluate(STORE, saved["work"])
    page.reload()
    expect(page.locator(".totals")).to_contain_text("As of08:45")
    assert {name: stops_on(region(page, name)) for name in saved["routes"]} == saved["routes"]
    expect(page.get_by_label("Lock Fern")).to_be_checked()
    expect(page.get_by_label("Meaning of Zork")).to_have_value("demand")
    plan(page)
    expect(page.locator(".totals")).to_contain_text("7 of 7")
    for _ in range(3):
        page.get_by_role("button", name="Undo").click()
    expect(page.locator(".totals")).to_contain_text("6 of 6")


def test_a_workbook_with_too_much_text_is_refused(server):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row in range(5_000):
            sheet.write_row(row, 0, ["x" * 30_000] * 2)
    reply = server.post("/screen/open/stops", content=file.getvalue())
    assert (reply.status_code, "characters" in reply.json()["error"]) == (413, True)
