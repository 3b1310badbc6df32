"""What a plan tells its planner and drivers: windows, addresses, dates and units."""

import csv
import io
import json
from datetime import datetime, time

import openpyxl
import pytest

import islands
from islands.output.exports import schedule_csv
from islands.output.plan import plan_of
from islands.output.workbook import workbook_bytes
from islands.report.sheets import sheets_text


@pytest.fixture
def solved(write):
    def solve(text, **options):
        return islands.solve(islands.read(write(text), **options), runs=1, generations=5)

    return solve


def windows_shown(result):
    (vehicle,) = plan_of(result)["vehicles"]
    return {row["name"]: row["window"] for row in vehicle["rows"] if row["order"]}


def workbook_rows(result):
    headings, *lines = openpyxl.load_workbook(io.BytesIO(workbook_bytes(result)))["Schedule"].values
    return [dict(zip(headings, line, strict=True)) for line in lines]


def legs(result):
    return [row["leg_distance"] for row in csv.DictReader(io.StringIO(schedule_csv(result)))]


@pytest.mark.parametrize(("is_open", "of_a"), [(True, "08:00–09:00"), (False, "")])
def test_a_window_is_shown_unless_it_only_repeats_the_depots(solved, is_open, of_a):
    stops = "id,x,y,window\ndepot,0,0,08:00-09:00\nA,1,0,08:00-09:00\nB,2,0,07:00-10:00\nC,3,0,\n"
    result = solved(stops, speed=60, open_routes=is_open)
    assert windows_shown(result) == {"A": of_a, "B": "07:00–10:00", "C": ""}


def test_a_window_in_a_night_shift_is_shown_once(solved, write):
    fleet = write("name,shift\nVan,22:00-06:00\n", "fleet.csv")
    result = solved("id,x,y,window\ndepot,0,0,\nA,1,0,01:00-02:00\n", speed=60, fleet=fleet)
    assert windows_shown(result) == {"A": "01:00 +1–02:00 +1"}


def test_travel_times_are_not_shown_as_distances_and_bills_go_elsewhere(solved, write):
    stops = "Name,Delivery address,Billing address,Window\n"
    stops += "Depot,1 Main,,08:00-17:00\nA,2 High St,9 Office Park,09:00-10:00\n"
    times = write("s,Depot,A\nDepot,0,600\nA,600,0\n", "times.csv")
    result = solved(stops, durations=times, duration_unit="s")
    plan = plan_of(result)
    assert "Distance" not in plan["totals"] and plan["totals"]["Travel time"] == "20 min"
    assert " km" not in sheets_text(plan) and legs(result) == ["", "", ""]
    assert workbook_rows(result)[1]["Leg"] is None
    row = plan["vehicles"][0]["rows"][1]
    assert (row["address"], row["notes"]) == ("2 High St", [["Billing address", "9 Office Park"]])


def test_miles_stay_miles(solved):
    result = solved("id,x (mi),y (mi),window\ndepot,0,0,08:00-17:00\nA,3,4,\n", speed=60)
    assert plan_of(result)["totals"]["Distance"] == "10.0 mi" and legs(result) == ["0", "5", "5"]
    assert workbook_rows(result)[1]["Leg (mi)"] == 5


def test_dates_are_kept(solved):
    stops = "id,x,y,ready,due\ndepot,0,0,2026-03-28 20:00,2026-03-29 18:00\n"
    result = solved(stops + "A,1,0,2026-03-29 09:00,2026-03-29 10:00\n", speed=60)
    assert "2026-03-28 · 1 stop" in sheets_text(plan_of(result))
    assert windows_shown(result) == {"A": "09:00 +1–10:00 +1"}
    assert workbook_rows(result)[1]["Start"] == datetime(2026, 3, 29, 9)


def test_the_workbook_and_the_sheet_agree_to_the_minute(solved):
    result = solved("id,x,y,window\ndepot,0,0,08:00-17:00\nA,1.8,0,\n", speed=60)
    (vehicle,) = plan_of(result)["vehicles"]
    assert vehicle["rows"][1]["arrival"] == "08:02"
    assert workbook_rows(result)[1]["Arrival"] == time(8, 2)


def test_an_assumed_speed_is_stated(solved):
    plan = plan_of(solved("id,lat,lon\ndepot,52,5\nA,52.1,5\n"))
    assert "times assume straight lines at 60 km/h" in sheets_text(plan)


def test_a_vehicle_without_a_start_is_told_its_load(solved):
    request = {
        "vehicles": [{"id": 7, "description": "Anna", "end_index": 0, "capacity": [5]}],
        "jobs": [{"id": 1, "location_index": 1, "delivery": [2]}],
        "matrices": {"car": {"durations": [[0, 60], [60, 0]]}},
    }
    plan = plan_of(solved(json.dumps(request)))
    (vehicle,) = plan["vehicles"]
    assert vehicle["name"] == "Anna" and "sets out with 2" in vehicle["facts"]
    assert "Distance" not in plan["totals"]
