"""The record of a day stays true, whatever happens to the lists."""

import json

import pytest

import islands
from tests.days import JOB, STOPS, VANS, routes_in, rows_in, with_column

pytestmark = pytest.mark.filterwarnings("ignore::islands.InputWarning")
ONE_VAN = "Name,Capacity,Shift\nAnna,90,08:00-17:00\n"
HEADINGS = "Name,X,Y,Weight,Window,Service\nDepot,0,0,,,\n"


@pytest.fixture
def plan(cli, write, tmp_path):
    """Each plan starts from the one before, and passes `check` with its own distance."""
    folders = []

    def run(stops, vans=ONE_VAN, now=None, *options):
        write(stops, "stops.csv"), write(vans, "vans.csv")
        change = ["--start", folders[-1], "--now", now] if now else []
        folders.append(f"plan{len(folders)}")
        budget = "--generations", 10, "--runs", 1
        outcome = cli(*JOB, *change, *budget, *options, "--out", folders[-1], "--json")
        assert outcome.status in (0, 3), outcome.err
        (entry,) = outcome.results
        verdict = json.loads(cli("check", JOB[0], folders[-1], *JOB[1:], *options, "--json").out)
        assert {each["rule"] for each in verdict["violations"]} <= {"missing"}
        assert verdict["distance"] == pytest.approx(entry["distance"])
        rows = rows_in(tmp_path / folders[-1] / "stops.schedule.csv")
        entry["rows"] = [row for row in rows if row["activity"] not in ("start", "break")]
        return entry

    return run


def day(entry):
    return [(row["id"], row["start"][:5], row.get("state", "")) for row in entry["rows"]]


def test_a_deleted_row_hands_its_past_to_no_namesake(plan):
    first, second = "Shop,10,0,10,08:00-09:00,10\n", "Shop,20,0,20,11:00-11:00,10\n"
    plan(HEADINGS + first + second)
    for now in ("10:00", "10:30"):
        entry = plan(HEADINGS + second, now=now)
        assert day(entry)[:2] == [("Shop (removed)", "08:10", "done"), ("Shop", "11:00", "")]
        assert [row["quantity"] for row in entry["rows"][:2]] == ["10", "20"]
        assert entry["changes"]["reprint"] == entry["changes"]["dropped"] == []


def test_two_visits_to_one_place_are_told_apart(plan):
    first, second = "Shop,10,0,10,08:00-09:00,10\n", "Shop,10,0,10,11:00-11:00,10\n"
    plan(HEADINGS + first + second)
    assert day(plan(HEADINGS + second, now="10:00"))[1] == ("Shop", "11:00", "")


def test_stops_without_names_are_known_by_their_places(plan):
    headings = "X,Y,Weight,Window,Service\n0,0,,08:00-17:00,\n"
    first, second = "10,0,10,08:00-09:00,10\n", "20,0,20,11:00-11:00,10\n"
    plan(headings + first + second)
    rows = plan(headings + second, now="10:00")["rows"]
    assert [(row["x"], row["state"]) for row in rows[:2]] == [("10.0", "done"), ("20.0", "")]


def test_a_namesake_at_another_address_is_a_new_order(plan):
    last = "Mill,20,0,20,11:00-12:00,10\n"
    plan(HEADINGS + "Shop,10,0,10,08:00-09:00,10\n" + last)
    entry = plan(HEADINGS + "Shop,15,0,,09:00-12:00,10\n" + last, now="10:00")
    assert {name: state for name, _, state in day(entry)}["Shop"] == ""


def test_a_corrected_address_keeps_its_goods_and_its_sheet_is_printed_again(plan):
    first = "Shop,10,0,10,08:00-09:00,10\nInn,11,0,10,10:00-10:00,10\n"
    plan(HEADINGS + first + "Mill,20,0,20,11:00-11:00,10\n")
    entry = plan(HEADINGS + first + "Mill,0,20,20,11:00-11:00,10\n", now="08:15")
    assert routes_in(entry) == {"Anna": "Shop Inn Mill"}
    assert entry["changes"]["reprint"] == ["Anna"]


def test_the_next_days_orders_get_no_past(plan, cli, write):
    plan(STOPS.replace("Name", "Order no"), VANS)
    write(
        STOPS.replace("Name", "Order no").replace(",0,10,30", ",7,10,30").replace("e,0,", "e,7,"),
        "stops.csv",
    )
    cli(*JOB, "--start", "plan0", "--now", "10:30").assert_refused("that plan is for other orders")


@pytest.mark.parametrize("status", ["pending", "open"])
def test_nothing_is_done_where_all_orders_are_open(plan, status):
    stops = HEADINGS + "Shop,10,0,10,08:00-12:00,10\nMill,20,0,20,08:00-12:00,10\n"
    plan(stops)
    entry = plan(with_column(stops, "Status", Shop=status, Mill=status), now="10:30")
    assert [state for *_, state in day(entry)] == ["", "", ""]


def test_ticks_under_active_leave_the_past_to_the_plan(plan):
    stops = HEADINGS + "Shop,10,0,10,08:00-12:00,10\n"
    plan(stops)
    assert day(plan(with_column(stops, "Active", Shop="yes"), now="10:30"))[0][2] == "done"


def test_a_stop_that_was_never_reached_is_not_on_record(plan):
    first, second = "Shop,10,0,10,08:00-12:00,10\n", "Mill,20,0,20,08:40-08:50,10\n"
    first = first.replace("08:00-12:00", "08:10-08:10")
    plan(HEADINGS + first + second)
    cancelled = with_column(HEADINGS + first + second, "Status", Mill="cancelled")
    entry = plan(cancelled, now="10:30")
    assert routes_in(entry) == {"Anna": "Shop"}
    assert [each["id"] for each in entry["changes"]["dropped"]] == ["Mill"]


def test_a_late_vehicle_has_not_served_a_later_stop_that_is_deleted(plan):
    first, second = "Shop,10,0,10,08:00-12:00,10\n", "Mill,20,0,20,08:40-08:50,10\n"
    third = "Inn,5,0,5,08:05-08:05,\n"
    plan(HEADINGS + third + first.replace("12:00", "08:10") + second)
    entry = plan(with_column(HEADINGS + third + first, "Status", Shop="open"), now="10:30")
    assert routes_in(entry) == {"Anna": "Inn Shop"}


@pytest.mark.parametrize("lunch", [[], ["--break", "30min@12:00-13:00"]])
def test_a_waiting_vehicle_is_free_from_where_it_stands(plan, lunch):
    stops = HEADINGS + "Shop,10,0,10,08:00-08:30,10\nMill,20,0,20,14:00-15:00,10\n"
    plan(stops, ONE_VAN, None, *lunch)
    entry = plan(stops + "Urgent,21,0,,10:30-11:00,5\n", ONE_VAN, "10:30", *lunch)
    assert [name for name, *_ in day(entry)] == ["Shop", "Urgent", "Mill", "Depot"]
    assert day(entry)[2][1] == "14:00"
    if not lunch:
        assert (day(entry)[1][1], entry["distance"]) == ("10:31", 42)
        assert plan(stops + "Urgent,21,0,,10:30-11:00,5\n", now="14:30")["distance"] == 42


ON_THE_ROAD = (
    HEADINGS + "Ash,20,0,,08:00-08:30,10\nBay,40,0,,08:30-11:00,10\nCove,40,30,,09:40-12:00,10\n"
)


@pytest.mark.parametrize(
    ("now", "times"),
    [("08:50", ["09:05", "09:45", "10:45"]), ("09:30", ["09:45", "10:25", "11:25"])],
)
def test_a_position_changes_neither_the_morning_nor_the_end(plan, now, times):
    plan(ON_THE_ROAD)
    vans = with_column(with_column(ONE_VAN, "Current x", Anna=25), "Current y", Anna=0)
    entry = plan(ON_THE_ROAD, vans, now)
    later = [(name, time, "") for name, time in zip(["Bay", "Cove", "Depot"], times, strict=True)]
    assert day(entry) == [("Ash", "08:20", "done"), *later]
    assert [row[:2] for row in day(plan(ON_THE_ROAD, now="12:00"))] == [r[:2] for r in day(entry)]


def test_a_position_is_no_start_for_a_new_plan(plan):
    vans = with_column(ONE_VAN, "Current position", Anna='"25.0, 0.0"')
    assert plan(ON_THE_ROAD, vans)["distance"] == 120


WEEK = "Name,X,Y,Weight,Window,Date\nDepot,0,0,,,\n"
MONDAY, ANY_DAY = "Ash,10,0,10,09:00-10:00,2027-03-01\n", "Inn,11,0,10,09:00-10:00,\n"
LATER = "Bay,0,10,10,09:00-10:00,2027-03-02\nCove,0,20,10,13:00-14:00,2027-03-02\n"
DAILY = "Name,Capacity,Shift,Days\nAnna,90,08:00-17:00,Mon-Fri\n"


@pytest.mark.parametrize("vans", [DAILY, DAILY.replace("Mon-", "Tue-")])
def test_a_week_is_replanned_without_the_days_that_are_over(plan, vans):
    plan(WEEK + MONDAY + ANY_DAY + LATER, DAILY)
    for now in ("Tue 10:30", "Tue 11:00"):
        entry = plan(WEEK + ANY_DAY + LATER, vans, now)
        states = {name: state for name, _, state in day(entry) if name != "Depot"}
        assert states == {"Ash": "done", "Inn": "done", "Bay": "done", "Cove": ""}
        assert entry["changes"]["dropped"] == entry["changes"]["withdrawn"] == []


def test_a_drivers_shifts_are_known_by_their_hours(plan):
    shifts = [f"Anna,90,2027-03-0{n} 08:00,2027-03-0{n} 17:00\n" for n in (1, 2)]
    visits = [f"S{n},10,0,10,2027-03-0{n} 13:00,2027-03-0{n} 14:00\n" for n in (1, 2)]
    stops, vans = "Name,X,Y,Weight,From,Until\nDepot,0,0,,,\n", "Name,Capacity,Start,End\n"
    plan(stops + "".join(visits), vans + "".join(shifts))
    entry = plan(stops + visits[1], vans + shifts[1], "10:30")
    assert (routes_in(entry), day(entry)[0][2]) == ({"Anna": "S2"}, "")


def test_a_served_stop_stays_on_record_beside_a_matrix():
    legs = [[0, 10, 20], [10, 0, 15], [20, 15, 0]]
    times = {"ready": [0, 0, 100], "due": [500, 20, 200]}
    first = islands.solve(islands.Problem(distance=legs, ids=["D", "A", "B"], **times))
    rest = islands.Problem(distance=[[0, 20], [20, 0]], ids=["D", "B"], ready=[0, 100], due=500)
    second = islands.solve(rest, start=first, now=150)
    assert [second.problem.ids[stop] for stop in second.routes[0]] == ["A", "B"]
    assert second.distance == 45


def test_an_actual_time_keeps_all_its_digits(write):
    from openpyxl import Workbook

    book = Workbook()
    for row in (["Name", "X", "Y", "Came"], ["Depot", 0, 0], ["Ash", 1, 0, 1234567.5]):
        book.active.append(row)
    book.save(path := write("", "stops.xlsx"))
    problem = islands.read(path, during_day=True, column={"arrived": "Came"})
    assert problem.news.arrivals == {1: 1234567.5}


@pytest.mark.parametrize("name", ["'-12", "-12", "''=A1", "'Tis"])
def test_an_untouched_folder_is_its_plan_whatever_the_ids(plan, cli, name):
    plan(HEADINGS + f"{name},10,0,10,,10\nMill,20,0,20,,10\n")
    for given in ("plan0", "plan0/stops.schedule.csv", "plan0/stops.plan.xlsx"):
        outcome = cli("check", JOB[0], given, *JOB[1:])
        assert outcome.status == 0 and "edited" not in outcome.err


def test_faults_are_in_a_planners_words(cli, write):
    write("Name,X,Y,Weight (kg),Window\nDepot,0,0,,\nAsh,167.2,0,120,08:00-08:00\n", "stops.csv")
    write("Name,Capacity (kg),Shift,Max km,Max hours\nAnna,90,08:00-12:00,300,5\n", "vans.csv")
    write("Route #1: 1 0\n", "plan.sol")
    said = cli("check", JOB[0], "plan.sol", *JOB[1:]).out
    for words in (
        "Anna reaches Ash at 10:47, 2 h 47 min late: it closes at 08:00",
        "Anna carries 120 kg, 30 kg over the capacity of 90 kg",
        "Anna travels 334.4 km, 34.4 km over the limit of 300 km",
        "Anna works 5 h 34 min, 34 min over the limit of 5 h 00 min",
        "Anna goes back to the depot on its way, but may not reload",
    ):
        assert words in " ".join(said.split())


ROUND = (
    HEADINGS
    + "Ash,10,0,10,08:10-08:10,10\nBay,20,0,10,08:30-12:00,10\nCove,30,0,10,08:50-13:00,10\n"
)
TWO_VANS = ONE_VAN + "Ben,90,09:00-17:00\n"


def test_a_broken_vehicle_stays_where_it_stopped_until_it_is_mended(plan):
    plan(ROUND, TWO_VANS)
    for now in ("08:25", "11:00"):
        entry = plan(ROUND, with_column(TWO_VANS, "Status", Anna="broken down"), now)
        assert routes_in(entry) == {"Anna": "Ash"}
    entry = plan(ROUND, TWO_VANS, "11:30")
    assert (routes_in(entry), day(entry)[1]) == ({"Anna": "Ash Bay Cove"}, ("Bay", "11:40", ""))


def test_a_breakdown_may_have_its_time(plan):
    plan(ROUND)
    entry = plan(ROUND, with_column(ONE_VAN, "Status", Anna="broken down at 08:25"), "13:00")
    assert routes_in(entry) == {"Anna": "Ash"}


@pytest.mark.parametrize("is_at_once", [True, False])
def test_a_second_order_of_a_served_customer_is_new(plan, is_at_once):
    rest = ROUND.replace("Ash,10,0,10,08:10-08:10,10\n", "")
    plan(ROUND, TWO_VANS)
    if not is_at_once:
        plan(rest, TWO_VANS, "08:20")
    entry = plan(rest + "Ash,10,0,7,15:00-15:00,10\n", TWO_VANS, "08:25")
    assert {("Ash (removed)", "08:10", "done"), ("Ash", "15:00", "")} <= set(day(entry))


def test_order_numbers_beside_names_tell_which_order_it_is(plan):
    plan(with_column(ROUND, "Order no", Ash=1, Bay=2, Cove=3))
    entry = plan(with_column(ROUND, "Order no", Ash=1, Bay=4, Cove=3), now="10:00")
    assert [why["id"] for why in entry["reasons"]] == ["Bay"]


def test_a_vehicle_that_is_nearly_home_early_has_made_its_stops(plan, cli, write):
    plan(ROUND)
    vans = with_column(ONE_VAN, "Current position", Anna='"0.5, 0.0"')
    assert [state for *_, state in day(plan(ROUND, vans, "09:15"))] == ["done"] * 3 + [""]
    write(vans.replace("0.5", "900.0"), "vans.csv")
    cli(*JOB, "--start", "plan0", "--now", "09:15").assert_refused("too far to be true")


def test_a_cancelled_order_stays_aboard_and_can_be_taken_up_again(plan):
    plan(ROUND)
    entry = plan(with_column(ROUND, "Status", Ash="cancelled", Cove="cancelled"), now="08:25")
    assert entry["times"]["vehicles"]["Anna"]["calls"][0][4] == [30]
    assert (
        "Cove"
        in routes_in(plan(with_column(ROUND, "Status", Ash="cancelled"), now="08:26"))["Anna"]
    )


def test_a_deleted_shipment_was_never_loaded_at_the_depot(plan):
    headings = "Name,X,Y,Weight,Window,Type,Shipment\nDepot,0,0,,,,\n"
    pair = "Mill,10,0,20,08:10-08:10,pickup,A\nInn,20,0,20,08:20-08:20,delivery,A\n"
    other = "Ash,30,0,5,12:00-12:00,pickup,B\nBay,40,0,5,13:00-14:00,delivery,B\n"
    first = plan(headings + pair + other)
    second = plan(headings + other, now="09:00")
    assert [row["load"] for row in second["rows"]] == [row["load"] for row in first["rows"]]


def test_a_stop_that_was_passed_over_is_not_done(plan):
    plan(ROUND)
    entry = plan(with_column(ROUND, "Actual arrival", Cove="08:29"), now="08:45")
    assert [(name, state) for name, _, state in day(entry)][1:3] == [("Cove", "done"), ("Bay", "")]


def test_a_vehicle_that_has_left_keeps_its_start(plan, cli, write):
    stops = ROUND + "South depot,0,-9,,,\n"
    plan(stops, with_column(ONE_VAN, "Start", Anna="Depot"))
    write(with_column(ONE_VAN, "Start", Anna="South depot"), "vans.csv")
    cli(*JOB, "--start", "plan0", "--now", "09:00").assert_refused("had set out from 'Depot'")
