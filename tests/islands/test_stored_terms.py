"""A benchmark has its own set's terms, and a stored plan those that it was made under."""

import json

import pytest

import islands
from tests.days import JOB, STOPS, VANS

QUICK = "--generations", 3, "--runs", 1
# Two vehicles can carry all, but three drive less.
CVRP = """NAME : four
TYPE : {}
DIMENSION : 5
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 100 0
3 100 1
4 -100 0
5 -100 1
DEMAND_SECTION
1 0
2 6
3 6
4 4
5 4
DEPOT_SECTION
1
-1
EOF
"""


@pytest.mark.parametrize(
    ("kind", "terms"),
    [
        ("CVRP", ("distance", "nearest")),
        ("VRPTW", ("distance", "dimacs")),
        ("OVRP", ("fleet", "nearest")),
    ],
)
def test_a_vrplib_file_has_the_terms_of_its_set(write, kind, terms):
    problem = islands.read(write(CVRP.format(kind).replace("four", "C1_2_1"), "four.vrp"))
    assert (problem.objective, problem.rounding) == terms


def test_a_job_resumes_on_the_terms_that_it_began_with(cli, write, tmp_path):
    job = write(CVRP.format("CVRP"), "four.vrp"), "--out", "out", "--json"
    assert cli(job[0], "--json").results[0]["vehicles"] == 3
    assert cli(*job, "--objective", "fleet", "--rounding", "exact").results[0]["vehicles"] == 2
    for _ in range(2):
        (entry,) = cli(*job, "--resume").results
        assert (entry["objective"], entry["rounding"], entry["vehicles"]) == ("fleet", "exact", 2)
        (tmp_path / "out/results.json").unlink()


@pytest.mark.parametrize("file", ["", "results.json", "R102.sol", "R102.schedule.csv"])
def test_every_file_of_a_folder_is_checked_with_its_rounding(cli, file):
    (entry,) = cli("R102", *QUICK, "--rounding", "dimacs", "--out", "out", "--json").results
    verdict = json.loads(cli("check", "R102", f"out/{file}", "--json").out)
    assert (verdict["feasible"], verdict["distance"]) == (True, pytest.approx(entry["distance"]))


def test_another_instances_plan_is_no_start(cli):
    assert cli("R101", *QUICK, "--out", "out").status == 0
    for file in ("out", "out/R101.sol", "out/results.json", "out/R101.schedule.csv"):
        cli("C101", *QUICK, "--start", file).assert_refused("made for R101, whose stops are not")
    assert "made for R101, and not for R102" in cli("R102", *QUICK, "--start", "out").err
    with pytest.raises(islands.InputError, match="made for R101"):
        islands.check("C101", islands.solve("R101", runs=1, generations=2))


@pytest.mark.usefixtures("planned_day")
def test_a_vehicle_that_was_renamed_is_named(cli, write, tmp_path):
    write(VANS.replace("Anna", "Zoe"), "vans.csv")
    outcome = cli("check", JOB[0], "plan", *JOB[1:], "--out", "checked")
    assert "the plan uses 'Anna', but the fleet has no such vehicle" in outcome.out
    assert "Cleo" not in (tmp_path / "checked/stops.schedule.csv").read_text()


def test_a_report_pools_the_seeds_of_several_folders(cli):
    runs = [cli("R108", *QUICK, "--seed", n, "--out", n, "--json").results[0] for n in (1, 2, 3)]
    mean = sum(entry["distance"] for entry in runs) / 3
    assert len({entry["distance"] for entry in runs}) > 1
    assert f"/ {mean:.2f}" in cli("report", 1, 2, 3, 1).out


@pytest.mark.parametrize(
    ("other", "named"),
    [(["--coordinator", "fixed"], "--coordinator"), (["--vehicles", 20], "the input")],
)
def test_a_report_refuses_to_pool_different_jobs(cli, other, named):
    assert (
        cli("C101", *QUICK, "--out", "a").status == cli("C101", *QUICK, *other, "--out", "b").status
    )
    cli("report", "a", "b").assert_refused(f"a and b both hold C101, but differ in {named}")


def test_blank_weights_are_asked_about_unless_the_list_explains_them(write):
    blanks = STOPS.replace("0,10,30\n", "0,,30\n", 2)
    with pytest.raises(islands.InputError, match="line 3: column 'Weight' is blank for 2 of 6"):
        islands.read(write(blanks), capacity=40)
    assert islands.read(write(blanks), capacity=40, read_as={"blanks": "zero"}).demand.sum() == 40
    for title, cell, usual in (("Pickup", "5", ""), ("Type", "repair", "delivery")):
        header, depot, *rows = blanks.splitlines()
        lines = [f"{row},{cell if ',,' in row else usual}" for row in rows]
        text = "\n".join([f"{header},{title}", f"{depot},", *lines])
        assert islands.read(write(text), capacity=40).demand.sum() == 40


@pytest.mark.parametrize(("load", "kind"), [("", "bar"), ("", ""), ("n/a", "shop")])
def test_a_kind_of_customer_does_not_explain_an_unknown_weight(write, load, kind):
    rows = [f"{name},{x},200,{load},{kind}" for name, x in (("b", 310), ("c", -300))]
    text = "\n".join(["id,x,y,weight,type", "depot,0,0,,", "a,300,200,50,shop", *rows])
    with pytest.raises(islands.InputError, match="blank for 2 of 3"):
        islands.read(write(text), capacity=60)


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (["C101", "--rounding", "dimacs"], "C101, but differ in --rounding"),
        (["C102", "--objective", "distance"], "instances of C1, but differ in --objective"),
        (["C102", "--coordinator", "fixed"], "instances of C1, but differ in --coordinator"),
    ],
)
def test_a_report_does_not_average_unlike_jobs(cli, job, cause):
    assert cli("C101", *QUICK, "--out", "a").status == cli(*job, *QUICK, "--out", "b").status
    cli("report", "a", "b").assert_refused(f"a and b both hold {cause}")


def test_a_start_on_other_terms_is_told(cli):
    assert cli("R101", *QUICK, "--rounding", "dimacs", "--out", "out").status == 0
    assert "made with --rounding dimacs, not exact" in cli("R101", *QUICK, "--start", "out").err
