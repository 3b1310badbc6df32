import csv
import json

import pytest

import islands
from islands import catalog
from tests.processes import ALONE, ROOT

QUICK = ("--runs", 1, "--generations", 20)
EXAMPLE = (ROOT / "examples" / "deliveries.csv", "--capacity", 80, "--speed", 30)
TRACE_COLUMNS = (
    "instance run island generation seconds vehicles distance gain diversity closeness "
    "small_routes phase crossover_rate mutation_rate search_rate fleet_rate distance_rate"
)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_json_is_the_stored_document_and_the_apis_answer(cli, tmp_path):
    outcome = cli("solve", "rc105", "--runs", 2, "--generations", 9, "--json", "--out", "out")
    assert outcome.out == (tmp_path / "out" / "results.json").read_text()
    (entry,) = outcome.results
    expected = islands.solve("RC105", runs=2, generations=9)
    assert (entry["routes"], entry["unserved"], entry["feasible"]) == (expected.routes, [], True)
    assert (entry["instance"], entry["objective"], entry["rounding"]) == ("RC105", "fleet", "exact")
    assert [run["seed"] for run in entry["runs"]] == [1, 2]
    for stored in ("out/RC105.sol", "out/results.json"):
        verdict = json.loads(cli("check", "RC105", stored, "--json").out)
        assert (verdict["feasible"], verdict["violations"]) == (True, [])
        assert verdict["distance"] == pytest.approx(entry["distance"])


def test_a_class_prints_the_papers_table_in_80_columns_and_writes_nothing(cli, tmp_path):
    outcome = cli("c2", "C101", *QUICK)
    lines = outcome.out.splitlines()
    assert outcome.status == 0
    assert max(map(len, lines)) <= 80
    assert any(line.startswith("C2 ") and "3.00 / 589.86" in line for line in lines)
    assert any(line.startswith("Total") and "34 / " in line for line in lines)
    assert "\x1b" not in outcome.out + outcome.err
    assert list(tmp_path.iterdir()) == []


def test_live_progress_has_a_row_per_island(cli, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    shown = cli("R101", *QUICK, "--islands", 2, "--progress", "live").out
    assert all(word in shown for word in ("\x1b[", "Island", "Phase", "Migr", "% done"))


def test_the_trace_has_a_row_per_island_and_generation(cli, tmp_path):
    cli("R101", "--runs", 2, "--generations", 7, "--islands", 3, "--trace", "trace.csv")
    rows = rows_of(tmp_path / "trace.csv")
    assert set(TRACE_COLUMNS.split()) <= rows[0].keys()
    assert len({(row["run"], row["island"], row["generation"]) for row in rows}) == len(rows) == 42
    assert all(0 < float(row["breeding_share"]) < 1 for row in rows)


def test_rows_added_to_an_older_trace_keep_to_its_columns(cli, tmp_path):
    (tmp_path / "trace.csv").write_text("instance,run,island,moves\nR101,1,0,5\n")
    cli("R101", *QUICK, "--out", "plans", "--resume", "--trace", "trace.csv")
    rows = rows_of(tmp_path / "trace.csv")
    assert len(rows) > 1 and all(
        list(row) == ["instance", "run", "island", "moves"] for row in rows
    )


@pytest.mark.parametrize(
    ("options", "known"),
    [
        ((), 1650.8),
        (("--objective", "distance"), None),
        (("--objective", "distance", "--rounding", "dimacs"), 1637.7),
        (("--capacity", 150), None),
    ],
)
def test_best_known_is_given_only_on_equal_terms(cli, options, known):
    entry = cli("R101", *QUICK, "--json", *options).results[0]
    assert (entry["best_known"] or {}).get("distance") == known


def test_list_shows_all_116_with_solomons_known_totals(cli):
    names = [line.split()[0] for line in cli("list").out.splitlines() if " / " in line][:-1]
    assert len(names) == 116
    known = [catalog.published(name, "fleet", "exact") for name in catalog.groups()["SOLOMON"]]
    assert sum(best.vehicles for best in known) == 405
    assert sum(best.distance for best in known) == pytest.approx(57186.81)


def test_check_lists_violations_with_status_1(cli, write):
    outcome = cli("check", "C101", write("Route #1: 1 5"))
    assert outcome.status == 1
    assert "route 1 reaches customer 5 at 1006.2426, 939.24 late: it closes at 67" in outcome.out
    assert outcome.out.count("missing") == 98


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), ["TARGET"]),
        (("R1O1",), ["did you mean", "R101"]),
        (("absent.vrp",), ["absent.vrp: no such file"]),
        (("R101", "empty.txt"), ["empty.txt: the file is empty"]),
        (("R101", "--runs", 0), ["--runs", "'0'"]),
        (("R101", "--time-limit", "nan"), ["--time-limit"]),
        (("R101", "--generatons", 5), ["did you mean --generations"]),
        (("R101", "--config", "papre"), ["papre", "default and paper"]),
        (("R101", "--resume"), ["--resume needs --out"]),
        (("R101", "--out", "empty.txt/out"), ["can't write results"]),
        (("R101", "--trace", "no/such/trace.csv"), ["can't write the trace"]),
        (("R101", "--trace", "notes.txt"), ["is not a trace"]),
        (("R101", "--start", "notes.txt"), ["notes.txt: there are no routes"]),
        (("check", "R1", "empty.txt"), ["12 instances"]),
        (("report", "."), ["no results.json"]),
    ],
)
def test_bad_usage_gives_one_message_before_any_solving(cli, write, arguments, words):
    write("", "empty.txt")
    write("my notes", "notes.txt")
    outcome = cli(*arguments)
    outcome.assert_refused(*words)
    assert outcome.out == ""


def test_a_folder_is_all_its_problems_and_equal_names_are_told_apart(cli, tmp_path):
    for name in ("a.txt", "b.txt"):
        (tmp_path / name).write_bytes(catalog.instance_files()["C101"].read_bytes())
    (tmp_path / "a.sol").write_text("Route #1: 1")
    assert [entry["instance"] for entry in cli(".", *QUICK, "--json").results] == ["C101", "C101-2"]


def test_parts_share_out_the_instances(cli):
    entries = cli("C2", "--part", "2/3", "--runs", 1, "--generations", 1, "--json").results
    assert [entry["instance"] for entry in entries] == ["C202", "C205", "C208"]


def test_the_example_gives_a_plan_to_hand_out(cli, tmp_path):
    outcome = cli(*EXAMPLE, *QUICK, "--out", "out")
    assert outcome.status == 0
    assert "Acorn" in outcome.out and "No plan needs fewer vehicles" in outcome.out
    rows = {row["id"]: row for row in rows_of(tmp_path / "out" / "deliveries.schedule.csv")}
    assert len(rows) == 13
    assert "09:00" <= rows["Cedar School"]["start"] <= "11:00"
    assert rows["Cedar School"]["address"] == "40 Cedar Road, side gate"
    features = json.loads((tmp_path / "out" / "deliveries.geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"][0] == [5.08, 52.0705]
    assert len(features) == 4 + 13


def test_says_why_each_customer_is_left_out_with_status_3(cli, write):
    stops = "id,x,y,demand,due\ndepot,0,0,0,50\nheavy,1,0,9,\n"
    stops += "far,30,0,1,20\nlate,30,0,1,\na,1,0,4,\nb,2,0,4,"
    outcome = cli(write(stops), "--capacity", 5, "--vehicles", 1, *QUICK)
    assert outcome.status == 3
    assert "heavy: impossible: demand over capacity" in outcome.out
    assert "far: impossible: window out of reach" in outcome.out
    assert "late: impossible: no way back" in outcome.out
    assert "b: not found: no room found in a fleet of 1" in outcome.out


@pytest.mark.parametrize("stored", ["out/results.json", "out/stops.sol"])
def test_a_stored_plan_follows_its_stops_when_rows_move(cli, write, stored):
    header, depot, *rows = EXAMPLE[0].read_text().splitlines()
    stops = write("\n".join([header, depot, *rows]), "stops.csv")
    before = cli(stops, *EXAMPLE[1:], *QUICK, "--out", "out", "--json").results[0]
    write("\n".join([header, *rows[::-1], depot]), "stops.csv")
    verdict = json.loads(cli("check", stops, stored, *EXAMPLE[1:], "--json").out)
    assert verdict["feasible"] and verdict["distance"] == pytest.approx(before["distance"])
    write("\n".join([header, depot, *rows[1:], "new,52.1,5.1,3,,,5,"]), "stops.csv")
    assert "'Acorn Cafe', which is no customer" in cli("check", stops, stored, *EXAMPLE[1:]).out
    assert cli(stops, *EXAMPLE[1:], *QUICK, "--start", stored).status == 0


def test_users_text_stays_text(cli, write, tmp_path):
    stops = write("id,x,y,=note\ndepot,0,0,\n=1+1,1,1,@SUM(A1)\n[red]a\x1b[2J,2,2,-2\n", "s.csv")
    shown = cli(stops, *QUICK, "--out", "out").out
    assert "[red]a\\x1b[2J" in shown and "\x1b" not in shown
    cells = {
        cell
        for row in rows_of(tmp_path / "out" / "s.schedule.csv")
        for cell in (*row, *row.values())
    }
    assert {"'=1+1", "'@SUM(A1)", "'=note", "'-2"} <= cells


def test_a_name_inside_a_file_cannot_leave_the_results_folder(cli, write, tmp_path):
    text = catalog.instance_files()["C101"].read_text().replace("C101", "../escaped")
    assert cli(write(text), *QUICK, "--out", "out").status == 0
    assert [path.parent.name for path in tmp_path.rglob("*.sol")] == ["out"]


def test_runs_as_one_process_with_no_mpi_library(monkeypatch):
    monkeypatch.setenv("MPI4PY_LIBMPI", "/no/such/libmpi.so")
    assert ALONE.run(1, "C101", *QUICK, "--islands", 2, "--json").results[0]["islands"] == 2
