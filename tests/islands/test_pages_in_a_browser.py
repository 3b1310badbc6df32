"""The report and the driver sheets in Chromium: on a desk, on a phone and on paper."""

import io
import re

import pytest
from pypdf import PdfReader

import islands
from benchmarks.town import orders_text
from tests.processes import ROOT

HOSTILE = "<img src=x onerror=alert(1)></script>{{7*7}}"
DESK, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}
QUICK = ("--runs", 1, "--generations", 10, "--out", "out")


@pytest.fixture
def visit(browser, tmp_path):
    """A page's `wanted` lists what it asked the network for, which is answered here."""
    context, complaints = browser.new_context(offline=True), []

    def open_page(name, size=DESK):
        page = context.new_page()
        page.wanted = []
        page.route(re.compile("^http"), lambda r: (page.wanted.append(r.request.url), r.fulfill()))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.set_viewport_size(size)
        page.goto((tmp_path / name).as_uri())
        return page

    yield open_page
    context.close()
    assert complaints == []


def printed(page, paper="A4"):
    return [each.extract_text() for each in PdfReader(io.BytesIO(page.pdf(format=paper))).pages]


def numbers_on_the_map(page):
    return sorted(int(text) for text in page.locator(".route-map .pin").all_inner_texts() if text)


def test_choosing_a_vehicle_shows_its_route_and_stops(cli, visit, town):
    stops = ROOT / "examples" / "deliveries.csv"
    (entry,) = cli(stops, "--capacity", 80, "--roads", town, *QUICK, "--json").results
    page, names = visit("out/report.html"), [entry["ids"][stop] for stop in entry["routes"][1]]
    assert f"{entry['distance']:.1f} km" in page.locator(".totals").inner_text()
    assert (len(numbers_on_the_map(page)), page.locator(".route:visible").count()) == (12, 0)
    assert page.locator(".leaflet-streets-pane canvas").count() == 1
    assert all(path.get_attribute("d") != "M0 0" for path in page.locator(".arrows").all())
    assert all(name in "".join(printed(page)) for name in entry["ids"])

    page.get_by_role("button", name="Vehicle 2").click()
    assert page.locator(".route:visible .visit .name").all_inner_texts() == names
    assert numbers_on_the_map(page) == list(range(1, len(names) + 1))
    assert page.locator(".route-line[stroke-opacity='0.9']").count() == 1
    assert {name for name in entry["ids"][1:] if name in "".join(printed(page))} == set(names)

    page.get_by_role("button", name="Vehicle 2").click()
    assert (len(numbers_on_the_map(page)), page.wanted) == (12, [])


def test_tiles_are_offered_only_where_their_server_allows_it(cli, visit, tmp_path):
    cli(ROOT / "examples" / "deliveries.csv", "--capacity", 80, "--speed", 30, *QUICK)
    page = visit("out/report.html")
    assert page.get_by_label("Load map tiles").count() == 0
    assert "--tiles" in page.locator(".key").inner_text()

    page.route("http://localhost/", lambda route: route.fulfill(path=tmp_path / "out/report.html"))
    page.goto("http://localhost/")
    with page.expect_request("https://tile.openstreetmap.org/**") as asked:
        page.get_by_label("Load map tiles").check()
    assert asked.value.headers["referer"] == "http://localhost/"

    cli("report", "out", "--tiles", "http://localhost/{x}.png").assert_refused("--tiles", "{z}")
    cli("report", "out", "--tiles", "http://localhost:8080/{z}/{x}/{y}.png?key=a&b")
    page = visit("out/report.html")
    with page.expect_request("http://localhost:8080/**") as asked:
        page.get_by_label("Load map tiles from localhost:8080").check()
    assert asked.value.url.endswith(".png?key=a&b")


def test_500_stops_fit_a_phone_and_a_page_for_each_driver(cli, write, visit):
    job = write(orders_text(500), "day.csv"), "--capacity", 1300, "--speed", 40
    (entry,) = cli(*job, *QUICK, "--json").results
    report, sheets = visit("out/report.html", PHONE), visit("out/day.sheets.html", PHONE)
    report.locator(".legend button").last.click()
    for page in (report, sheets):
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    for paper in ("A4", "Letter"):
        pages = printed(sheets, paper)
        for part in (0, 1):  # the stops, and then their goods
            counts = [text.split("Loading list")[part].count("Customer") for text in pages]
            assert counts == list(map(len, entry["routes"]))
    sheets.get_by_role("link", name="Vehicle 3", exact=True).click()
    assert [text.split()[:2] for text in printed(sheets)] == [["Vehicle", "3"]]


def test_users_text_stays_text_and_links_lead_to_the_stop(visit, tmp_path):
    problem = islands.Problem(
        coordinates=[(52, 5), (52.01, -5.25), (52.02, 5)],
        geographic=True,
        ids=["depot", HOSTILE, HOSTILE + "!"],
        notes={HOSTILE: ["", HOSTILE, ""], "Street": ["", HOSTILE, ""]},
        demand=[0, 1, 9],
        capacity=5,
        name=HOSTILE,
    )
    result = islands.solve(problem)
    result.write_report(tmp_path / "report.html")
    result.write_sheets(tmp_path / "sheets.html")
    report, sheets = visit("report.html"), visit("sheets.html")
    report.locator(".route-map .pin", has_text="1").hover()
    assert HOSTILE in report.locator(".leaflet-tooltip").inner_text()
    assert "over capacity" in report.locator(".left-out").inner_text()
    for page in (report, sheets):
        assert page.locator(".visit").inner_text().count(HOSTILE) == 4
        assert page.locator("img").count() == 0
        assert "destination=52.010000,-5.250000" in page.locator(".visit a").get_attribute("href")


def test_a_planar_problem_has_a_map_too(cli, write, visit):
    cli(write("x,y\n0,0\n400000,5000000\n410000,5010000"), "--out", "out")
    page = visit("out/report.html")
    assert (numbers_on_the_map(page), page.get_by_label("Load map tiles").count()) == ([1, 2], 0)
