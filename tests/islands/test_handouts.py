"""The workbook, the CSV schedule, the terminal and data frames, for a planner's own file."""

import csv
from datetime import time, timedelta

import openpyxl
import pandas as pd
import pytest

import islands
from solver.model.measures.units import Units
from tests.processes import ROOT

STOPS = """name,x (km),y (km),weight (kg),window,service,quantity note,address
depot,0,0,,08:00-26:00,,,1 Yard
=1+1,3,4,20,09:00-10:00,10,@SUM(A1),#N/A
Night,6,8,30,25:00-25:30,5,a\x07b,2 Lane
Heavy,1,1,99,,,,
"""
JOB = ("--capacity", 60, "--speed", 60, "--out", "out")


def test_the_workbook_has_time_cells_and_no_formulas(cli, write, tmp_path):
    cli(write(STOPS, "day.csv"), *JOB)
    book = openpyxl.load_workbook(tmp_path / "out" / "day.plan.xlsx")
    assert book.sheetnames == ["Summary", "Schedule", "Left out"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "d"}
    headings, *lines = book["Schedule"].values
    _, first, night, _ = (dict(zip(headings, line, strict=True)) for line in lines)
    assert (first["Stop"], first["address"], first["Drop (kg)"]) == ("=1+1", "#N/A", 20)
    assert (first["Arrival"], first["Window closes"], first["Leg (km)"]) == (time(9), time(10), 5)
    assert night["Start"] == timedelta(hours=25)
    assert list(book["Left out"].values)[1][:2] == ("Heavy", "impossible")
    assert ("Distance", "20.0 km") in [line[:2] for line in book["Summary"].values]


def test_the_schedules_new_columns_follow_the_old_ones(cli, write, tmp_path):
    cli(write(STOPS.replace("quantity note", "activity"), "day.csv"), *JOB, "--ignore", "activity")
    with (tmp_path / "out" / "day.schedule.csv").open(encoding="utf-8-sig") as file:
        headings, _, first, *_ = csv.reader(file)
    assert ",".join(headings) == (
        "vehicle,order,id,arrival,wait,start,departure,load,activity,address,"
        "quantity,collected,window,x,y,leg_distance,activity (plan)"
    )
    assert first[8:] == ["'@SUM(A1)", "#N/A", "20", "", "09:00-10:00", "3.0", "4.0", "5", "visit"]


def test_the_terminal_has_units_and_files_and_no_best_known(cli, write):
    out = cli(write(STOPS, "day.csv"), *JOB).out
    for words in ("2 of 3", "20.0 km", "50 kg", "01:15 +1", "day.plan.xlsx", "report.html"):
        assert words in out
    assert "Best known" not in out + cli("report", "out").out
    assert "Best known" in cli("C101", "--runs", 1, "--generations", 1).out


def test_a_file_that_was_there_before_is_spared(cli, write, tmp_path):
    (tmp_path / "out").mkdir()
    mine = write("mine", "out/report.html")
    for again in ([], ["--resume"]):
        assert "left as it is" in cli(write(STOPS), *JOB, *again).err
    assert mine.read_text() == "mine"


def test_the_report_has_no_link_to_another_plans_sheets(cli, write, tmp_path):
    (tmp_path / "out").mkdir()
    write("of yesterday", "out/day.sheets.html")
    cli(write(STOPS, "day.csv"), *JOB)
    page = (tmp_path / "out" / "report.html").read_text()
    assert 'href="day.plan.xlsx"' in page and 'href="day.sheets.html"' not in page


def test_resuming_removes_stale_sheets_and_no_others(cli, write, tmp_path):
    cli(write(STOPS, "day.csv"), *JOB)
    (sheet,) = (tmp_path / "out" / "day.drivers").iterdir()
    write(sheet.read_text(), "out/day.drivers/02 Vehicle 2.html")
    mine = write("mine", "out/day.drivers/2026 notes.html")
    cli("day.csv", *JOB, "--resume")
    assert set(sheet.parent.iterdir()) == {sheet, mine}


def test_help_has_examples_and_column_names(cli):
    out = cli("--help").out
    assert "islands stops.csv --capacity" in out and "lat, lon" in out


def test_data_frames_go_in_and_come_out(tmp_path):
    path = ROOT / "examples" / "deliveries.csv"
    frame = pd.read_csv(path, index_col="id")
    frame["due"] = pd.to_datetime("2026-03-02 " + frame["due"])
    frame["ready"] = pd.to_datetime("2026-03-02 " + frame["ready"])
    problem, alike = (islands.read(each, capacity=80, speed=30) for each in (frame, path))
    assert (problem.ids, problem.notes) == (alike.ids, alike.notes)
    assert (problem.due == alike.due).all() and (problem.demand == alike.demand).all()
    result = islands.solve(problem, runs=1, generations=5)
    schedule = pd.DataFrame(result.schedule_records())
    assert schedule["leg_distance"].sum() == pytest.approx(result.distance)
    assert schedule.set_index("id")["quantity"]["Cedar School"] == 35
    result.write_workbook(tmp_path / "plan.xlsx")
    assert len(pd.read_excel(tmp_path / "plan.xlsx", "Schedule")) == len(schedule)
    with pytest.raises(islands.InputError, match="can't be written"):
        result.write_report(tmp_path / "no" / "report.html")


def test_a_frames_faults_name_their_row():
    stops = pd.DataFrame({"x": [0, 1, None], "y": [0, 1, 2], "demand": [0, 1, 1]})
    with pytest.raises(islands.InputError, match="stops: row 2: x is blank"):
        islands.read(stops, capacity=5)
    vans = pd.DataFrame({"name": ["Van"], "capacity": [7], "returns": [False]})
    (van,) = islands.read(stops.fillna(0), fleet=vans).fleet
    assert (van.capacity, van.end) == ((7,), None)


@pytest.mark.parametrize(
    ("minutes", "value", "text"),
    [
        (1, 599.6, "10:00"),
        (1 / 60, 90_000, "01:00 +1"),
        (1 / 60, 1.8e9, "2027-01-15 08:00 UTC"),
        (None, 7.5, "7.5"),
    ],
)
def test_moments(minutes, value, text):
    assert Units(minutes=minutes).moment(value) == text
