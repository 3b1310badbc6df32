"""A day's news, typed into the screen in any order."""

import pytest
from playwright.sync_api import expect

from tests.days import with_column
from tests.screens import (
    add_order,
    board,
    card_of,
    download,
    enter,
    give,
    plan,
    region,
    settle,
    stops_on,
    type_in,
)

STOPS = """Name,X,Y,Weight,Window,Service,Status,Address
Depot,0,0,,,,,
Ash,10,0,10,08:10-08:10,30,,
Birch,20,0,10,08:30-13:00,30,,
Cedar,30,0,10,09:30-14:00,30,,
Dune,0,10,10,10:10-10:10,30,,
Elm,0,20,10,10:30-15:00,30,,
"""
VANS = "Name,Capacity,Shift,Status\nAnna,30,08:00-16:00,\nBen,30,10:00-16:00,\n"


@pytest.fixture
def page(page):
    enter(page, "Capacity", "5")  # which yields to the list
    give(page, "Vehicles", VANS)
    give(page, "Stops", STOPS)
    plan(page)
    assert stops_on(region(page, "Anna")) == ["Ash", "Birch", "Cedar"]
    return page


@pytest.mark.parametrize("is_time_first", [True, False])
def test_a_broken_vehicle_keeps_its_morning_and_its_goods(page, is_time_first):
    steps = [
        lambda: enter(page, "Time of day", "08:45"),
        lambda: type_in(page, "vehicles", "Status", 1, "broken down"),
    ]
    for step in steps if is_time_first else reversed(steps):
        step()
    plan(page)
    assert stops_on(region(page, "Anna")) == ["Ash"]
    left_out = region(page, "Left out: 2")
    expect(left_out).to_contain_text("its goods are on vehicle Anna, which has broken down")
    assert left_out.locator("li bdi").all_inner_texts() == ["Birch", "Cedar"]


def test_a_late_vehicle_keeps_its_open_stops(page):
    enter(page, "Time of day", "10:00")
    for row, status in ((2, "done"), (3, "open"), (4, "open")):
        type_in(page, "stops", "Status", row, status)
    expect(page.locator("#plan-faults")).to_be_empty()
    before = board(page)
    for status in ("failed", "open"):
        type_in(page, "stops", "Status", 3, status)
        assert (board(page) == before) == (status == "open")
    plan(page)
    assert stops_on(region(page, "Anna")) == ["Ash", "Birch", "Cedar"]


def test_a_status_that_is_cleared_was_never_typed(page):
    enter(page, "Time of day", "10:00")
    before = board(page)
    type_in(page, "stops", "Status", 3, "failed")
    assert "failed" in board(page)
    type_in(page, "stops", "Status", 3, "")
    assert board(page) == before


def test_goods_that_are_dragged_to_another_vehicle_are_a_fault(page):
    enter(page, "Time of day", "10:05")
    page.get_by_label("Move Elm").drag_to(region(page, "Left out").locator(".head"))
    expect(region(page, "Left out: 1")).to_contain_text("Ben, after Dune: it fits")
    page.get_by_label("Put Elm there").click()
    expect(region(page, "Left out: 0")).to_be_visible()
    add_order(page, Name="Fern", X=0, Y=21, Weight=5)
    page.get_by_label("Move Fern").drag_to(region(page, "Ben").locator("li.end"))
    expect(region(page, "Ben")).to_contain_text("Fern before it has fetched the goods")
    page.get_by_label("Add a reload for Ben").click()
    expect(region(page, "Ben")).to_contain_text("Reload at Depot")
    expect(page.locator("#plan-faults")).to_be_empty()


def test_a_stop_that_is_left_out_says_what_would_let_it_in(page):
    add_order(page, Name="Fern", X=0, Y=13, Weight=5, Window="10:20-10:31")
    page.get_by_label("Keep").select_option("order")
    plan(page)
    expect(region(page, "Left out: 1")).to_contain_text("no room found")
    expect(region(page, "Left out: 1")).to_contain_text("Ben, after Dune: 12 min late")


def test_other_orders_begin_a_new_day(page):
    page.get_by_label("Lock Birch").check()
    enter(page, "Time of day", "10:30")
    type_in(page, "vehicles", "Status", 1, "broken down")
    give(page, "Stops", STOPS.replace(",10,0", ",12,0").replace("0,10,", "3,20,"), "tuesday.csv")
    expect(page.locator("#notice")).to_contain_text("a new day has started")
    expect(page.locator("main")).to_be_hidden()
    plan(page)
    assert page.locator("li.past, #board input:checked").count() == 0
    assert "Dune" in stops_on(region(page, "Anna"))


def test_a_list_that_is_dropped_in_again_keeps_what_was_typed(page):
    add_order(page, Name="Fern", X=0, Y=21, Weight=5)
    page.get_by_label("Lock Birch").check()
    type_in(page, "stops", "Weight", 4, "7")
    page.locator("[data-grid=stops]").get_by_label("Remove row 6").click()
    give(page, "Stops", STOPS + "Gorse,1,1,5,,,,\n", "again.csv")
    expect(page.locator("#notice")).to_contain_text("3 of your edits")
    assert region(page, "Left out").locator("li bdi").all_inner_texts() == ["Gorse", "Fern"]
    expect(page.get_by_label("Weight, row 4")).to_have_value("7")
    expect(page.get_by_label("Lock Birch")).to_be_checked()
    assert "Elm" not in board(page)


def test_whoevers_sheet_differs_from_the_last_download_is_to_print_again(page):
    changes = page.locator(".changes")
    download(page, "Sheets")
    expect(changes).to_contain_text("no sheet")
    enter(page, "Time of day", "08:20")
    expect(changes).to_contain_text("no sheet")
    type_in(page, "stops", "Address", 6, "2 Mill Lane")
    expect(changes).to_have_text("Print againBen")
    download(page, "Sheets")
    expect(changes).to_contain_text("no sheet")
    page.get_by_label("Move Cedar").drag_to(region(page, "Ben").locator("li.end"))
    expect(changes).to_contain_text("Print againAnna, Ben")


def test_an_order_that_was_removed_before_the_sheets_were_printed_is_never_done(page):
    type_in(page, "stops", "Weight", 3, "9")
    page.locator("[data-grid=stops]").get_by_label("Remove row 3").click()
    download(page, "Sheets")
    enter(page, "Time of day", "15:00")
    assert "Birch" not in board(page)


def test_a_mistyped_time_stands_beside_its_field(page):
    enter(page, "Time of day", "half ten")
    page.reload()
    expect(page.locator("#time-error")).to_contain_text("not 'half ten'")
    expect(page.get_by_label("Time of day")).to_have_value("half ten")
    expect(card_of(page, "Ash")).to_be_visible()
    for text in ("1030", "10.30"):
        enter(page, "Time of day", text)
        expect(page.locator(".totals")).to_contain_text("As of10:30")


def test_an_idle_tab_overwrites_nothing(page):
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator(".totals")).to_contain_text("5 of 5")
    add_order(page, Name="Fern", X=0, Y=21, Weight=5)
    plan(page)
    for tab in (other, page):
        expect(tab.locator(".totals")).to_contain_text("6 of 6")
        settle(tab)
        tab.reload()
        expect(tab.locator(".totals")).to_contain_text("6 of 6")


def test_a_drag_outlasts_an_answer_that_comes_meanwhile(page):
    held = []
    page.route("**/screen/check", lambda route: held.append(route), times=1)
    page.get_by_label("Move Cedar").press("ArrowUp")
    page.get_by_label("Move Elm").hover()
    page.mouse.down()
    region(page, "Left out").locator(".head").hover()
    with page.expect_response("**/screen/check"):
        held[0].continue_()
    settle(page)
    page.mouse.up()
    expect(page.locator(".totals")).to_contain_text("4 of 5")
    assert stops_on(region(page, "Anna")) == ["Ash", "Cedar", "Birch"]


def test_a_finger_drags_a_stop(page):
    page.set_viewport_size({"width": 390, "height": 844})
    page.get_by_label("Move Cedar").scroll_into_view_if_needed()
    region(page, "Ben").scroll_into_view_if_needed()
    device = page.context.new_cdp_session(page)
    device.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    for kind, target in (
        ("touchStart", page.get_by_label("Move Cedar")),
        ("touchMove", region(page, "Ben").locator(".head")),
        ("touchMove", region(page, "Ben").locator("li.start")),
    ):
        box = target.bounding_box()
        point = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(region(page, "Ben").locator("li.visit bdi")).to_have_text(["Cedar", "Dune", "Elm"])
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_stop_without_its_goods_is_not_done_as_time_passes(page):
    enter(page, "Time of day", "10:05")
    add_order(page, Name="Fern", X=0, Y=21, Weight=5)
    page.get_by_label("Move Fern").drag_to(region(page, "Ben").locator("li.end"))
    expect(region(page, "Ben")).to_contain_text("before it has fetched the goods")
    enter(page, "Time of day", "15:00")
    expect(region(page, "Ben")).to_contain_text("before it has fetched the goods")
    expect(page.locator("li.past", has_text="Fern")).to_have_count(0)


def test_order_numbers_tell_a_new_day_from_a_corrected_list(page):
    numbers = dict(zip(["Ash", "Birch", "Cedar", "Dune", "Elm"], range(1, 6), strict=True))
    today = with_column(STOPS, "Order no", **numbers)
    give(page, "Stops", today, "numbered.csv")
    give(page, "Stops", today.replace(",10,0", ",9,0").replace("Ash,9", "Ash,10"), "weighed.csv")
    expect(page.locator("#notice")).to_contain_text("the plan is kept")
    give(
        page, "Stops", with_column(STOPS, "Order no", **{n: f"T{at}" for n, at in numbers.items()})
    )
    expect(page.locator("#notice")).to_contain_text("a new day has started")
