"""Lists with days."""

import pytest

import islands
from tests.days import JOB, routes_in, rows_in

STOPS = """Name,X,Y,Weight,Window,Date
Depot,0,0,,07:00-15:00,
Ash,10,0,10,09:00-10:00,2026-03-02
Birch,0,20,10,,2026-03-04
Cedar,0,21,10,13:00-14:00,2026-03-02 to 2026-03-04
Dune,11,0,10,,
Elm,0,22,10,,"Tue, Wed"
"""
VANS = "Name,Capacity,Shift,Days\nAnna,40,08:00-16:00,Mon-Tue\nBen,40,08:00-16:00,Wed\n"
DATED = """Name,Capacity,Date,Shift
Anna,40,2026-03-02,08:00-16:00
Anna,40,2026-03-03,08:00-16:00
Ben,40,2026-03-04,08:00-16:00
Ben,40,2026-03-09,08:00-16:00
"""
STAMPED = """Name,Capacity,Shift start,Shift end
Anna,40,2026-03-02 08:00,2026-03-02 16:00
Ben,40,2026-03-04 08:00,2026-03-04 16:00
"""
TICKED = "Name,Capacity,Shift,Mon,Tue,Wed\nAnna,40,08:00-16:00,x,x,\nBen,40,08:00-16:00,no,,✓\n"
BEST = {"Mon 2026-03-02 Anna": {"Ash", "Dune"}, "Wed 2026-03-04 Ben": {"Birch", "Cedar", "Elm"}}


@pytest.fixture
def plan(cli, write):
    def run(*options, stops=STOPS, vans=VANS):
        write(stops, "stops.csv"), write(vans, "vans.csv")
        return cli(*JOB, "--generations", 20, "--runs", 1, "--json", *options)

    return run


def days_in(outcome):
    assert outcome.status in (0, 3), outcome.err
    return {name: set(route.split()) for name, route in routes_in(outcome.results[0]).items()}


@pytest.mark.parametrize("vans", [VANS, DATED, STAMPED, TICKED])
def test_an_order_is_given_the_best_of_its_days(plan, vans):
    assert days_in(plan(vans=vans)) == BEST


def test_sheets_are_by_day_and_driver_with_that_day_s_times(plan, cli, tmp_path):
    plan("--break", "30min@08:00-15:00", "--out", "out")
    sheets = sorted((tmp_path / "out/stops.drivers").iterdir())
    assert [path.stem for path in sheets] == ["01 Mon 2026-03-02 Anna", "02 Wed 2026-03-04 Ben"]
    assert "13:00–14:00" in sheets[1].read_text() and "+2" not in sheets[1].read_text()
    rows = rows_in(tmp_path / "out/stops.schedule.csv")
    (cedar,) = (row for row in rows if row["id"] == "Cedar")
    assert cedar["date (plan)"] == "2026-03-04" and "13:00" <= cedar["start"] <= "14:00"
    assert ["08:00" <= row["start"] <= "15:00" for row in rows if row["id"] == "break"] == [
        True
    ] * 2
    for name in ("stops.schedule.csv", "stops.plan.xlsx"):
        assert (
            cli("check", JOB[0], f"out/{name}", *JOB[1:], "--break", "30min@08:00-15:00").status
            == 0
        )


def test_the_depot_closes_on_every_day(plan):
    stops = STOPS.replace("09:00-10:00", "15:00-15:30")
    assert [why["id"] for why in plan(stops=stops).results[0]["reasons"]] == ["Ash"]


def test_lateness_does_not_put_a_stop_off_to_another_day(plan):
    days = days_in(plan("--late-cost", 0.0001, stops=STOPS.replace("Ash,10,0", "Ash,0,19")))
    assert "Ash" in days["Mon 2026-03-02 Anna"]


def test_weekdays_alone_make_a_week(plan):
    stops = "Name,X,Y,Weight,Delivery days\nDepot,0,0,,\nAsh,9,0,1,Tue\nBirch,9,1,1,Mon/Tue\n"
    assert days_in(plan(stops=stops)) == {"Tue Anna": {"Ash", "Birch"}}


def test_a_first_and_a_last_date_are_a_range(plan):
    stops = "Name,X,Y,Weight,Earliest date,Due date\nDepot,0,0,,,\n"
    stops += "Ash,9,0,1,2026-03-02,2026-03-03\nBirch,9,1,1,2026-03-03,\n"
    assert days_in(plan(stops=stops)) == {"Tue 2026-03-03 Anna": {"Ash", "Birch"}}


def test_windows_with_dates_meet_working_days(plan):
    stops = (
        "Name,X,Y,Weight,From,Until\nDepot,0,0,,,\nAsh,9,0,1,2026-03-02 09:00,2026-03-02 10:00\n"
    )
    stops += "Birch,9,1,1,2026-03-04 09:00,2026-03-04 10:00\n"
    assert days_in(plan(stops=stops)) == {
        "Mon 2026-03-02 Anna": {"Ash"},
        "Wed 2026-03-04 Ben": {"Birch"},
    }


def test_the_days_that_are_over_stay_as_they_were(plan):
    plan("--out", "out")
    days = days_in(plan("--start", "out", "--now", "Tue 10:30", stops=STOPS + "Fern,12,0,10,,\n"))
    assert days == BEST | {"Wed 2026-03-04 Ben": {"Birch", "Cedar", "Elm", "Fern"}}
    plan("--start", "out", "--now", "10:30").assert_refused("say which", "'Mon 2026-03-02 10:30'")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Tue, Wed"', "soon", "line 7: 'soon' in column 'Date' is not a day"),
        ("2026-03-02 to 2026-03-04", "2026-03-04 to 2026-03-02", "line 5: its last day is before"),
        ("Birch,0,20,10,,2026", "Birch,0,20,10,,2062", "the limit is 62 days"),
        ("2026-03-0", "03/03/2026#", "is not a day"),
        ("10,,2026-03-04", "10,,04/03/2026", "line 4: day and month can't be told apart"),
    ],
)
def test_a_wrong_day_is_refused(plan, old, new, words):
    plan(stops=STOPS.replace(old, new)).assert_refused("stops.csv", words)


def test_days_need_vehicles_that_have_some(plan, write):
    vans = "Name,Capacity\nAnna,40\n"
    plan(vans=vans).assert_refused("different days", "give the vehicles a column Days")
    undated = write("Name,X,Y\nDepot,0,0\nAsh,1,1\n", "undated.csv")
    problem = islands.read(undated, fleet=write(VANS, "vans.csv"), speed=60)
    assert [kind.name for kind in problem.fleet] == ["Mon Anna", "Tue Anna", "Wed Ben"]


def test_a_stop_goes_to_another_day_with_its_vehicle_and_not_with_its_date(plan, cli, tmp_path):
    plan("--out", "out")
    rows = (tmp_path / "out/stops.schedule.csv").read_text().splitlines()
    rows = [
        row.replace("Mon 2026-03-02 Anna", "Wed 2026-03-04 Ben") if "Dune" in row else row
        for row in rows
    ]
    (tmp_path / "edited.csv").write_text("\n".join(rows))
    outcome = cli("check", JOB[0], "edited.csv", *JOB[1:], "--out", "new")
    assert "a stop's day is its vehicle's" in outcome.err
    assert "Dune" in (tmp_path / "new/stops.drivers/02 Wed 2026-03-04 Ben.html").read_text()
