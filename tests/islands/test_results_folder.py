import errno
import json
import os
import resource
import shutil
from itertools import count

import pytest

from benchmarks.generator import generate, solomon_text
from islands import runner
from islands.parallel.workers import Workers
from islands.storage import folder
from solver import limits
from tests.processes import ALONE, ROOT

JOB = ("R101", "--runs", 2, "--generations", 5, "--out", "out", "--json")
FORMAT_1 = ROOT / "tests" / "fixtures" / "format-1"
FORMAT_1_JOB = (
    FORMAT_1 / "stops.csv",
    "--capacity",
    80,
    "--speed",
    30,
    "--runs",
    3,
    "--time-limit",
    3,
)


@pytest.fixture
def tasks(monkeypatch):
    """The runs that rank 0 orders."""
    ordered, run = [], Workers.run
    monkeypatch.setattr(
        Workers, "run", lambda self, task, hear: run(self, ordered.append(task) or task, hear)
    )
    return ordered


def test_earlier_results_are_not_overwritten(cli, tmp_path):
    first = cli(*JOB).out
    cli(*JOB).assert_refused("already holds results", "--resume")
    assert (tmp_path / "out" / "results.json").read_text() == first


def test_resuming_a_finished_job_searches_no_more(cli, tasks):
    first = cli(*JOB).results
    assert cli(*JOB, "--resume").results == first
    assert len(tasks) == 2


def test_the_document_keeps_finished_instances_while_a_resumed_job_catches_up(cli, monkeypatch):
    cli("R102", *JOB)
    sizes = []
    monkeypatch.setattr(folder, "document_text", lambda entries: sizes.append(len(entries)) or "")
    cli("R102", *JOB, "--resume")
    assert set(sizes) == {2}


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        (("--seed", 2), "--seed was 1, and is now 2"),
        (("--islands", 2), "--islands was 1, and is now 2"),
        (("--config", "paper"), "--config population.size"),
        (("--rounding", "dimacs"), "R101 differs in rounding (exact then, dimacs now)"),
        (("R102",), "instance R102 was not part of it"),
    ],
)
def test_resume_names_what_differs(cli, change, difference):
    cli(*JOB)
    cli(*JOB, "--resume", *change).assert_refused(difference)


def test_a_run_that_starts_over_keeps_its_saved_plan_until_it_does_better(cli, monkeypatch):
    run = Workers.run

    def interrupted_after(reports):
        def interrupt(self, task, hear):
            heard = count(1)
            self.signals.caught = 0 if reports else 2

            def listen(report):
                hear(report)
                self.signals.caught = 2 if next(heard) >= reports else 0

            return run(self, task, listen)

        monkeypatch.setattr(Workers, "run", interrupt)
        return cli("C101", "--generations", 10**6, "--out", "out", "--resume", "--json").results[0]

    assert interrupted_after(2)["routes"] == interrupted_after(0)["routes"]


def test_resume_notices_an_edited_file(cli, write):
    job = (write("x,y\n0,0\n1,1"), *JOB[1:])
    cli(*job)
    write("x,y\n0,0\n1,2")
    cli(*job, "--resume").assert_refused("differs in coordinates")


def test_a_stored_plan_is_checked_before_it_is_trusted(cli, tmp_path):
    cli(*JOB)
    path = tmp_path / "out" / "state" / "R101.runs.json"
    document = json.loads(path.read_text())
    document["runs"][0]["routes"].pop()
    path.write_text(json.dumps(document))
    cli(*JOB, "--resume").assert_refused("R101.runs.json", "is not served")


def test_a_folder_of_format_1_opens_whole_and_goes_on_for_the_time_left(cli, tmp_path, tasks):
    shutil.copytree(FORMAT_1 / "out", tmp_path / "out")
    finished, unfinished = json.loads((tmp_path / "out/state/stops.runs.json").read_text())["runs"]
    assert cli("report", "out").status == 0
    for plan in ("results.json", "stops.sol"):
        assert cli("check", FORMAT_1_JOB[0], f"out/{plan}", *FORMAT_1_JOB[1:5]).status == 0

    config = ("--config", FORMAT_1 / "config.toml")
    (entry,) = cli(*FORMAT_1_JOB, *config, "--out", "out", "--resume", "--json").results
    assert entry["finished"] and entry["runs"][0]["seconds"] == round(finished["seconds"], 3)
    assert [task.seed for task in tasks] == [2, 3]
    assert sorted(tasks[0].data.routes(tasks[0].start)) == sorted(unfinished["routes"])
    assert tasks[0].spent == unfinished["seconds"]
    assert tasks[0].seconds <= (3 - finished["seconds"]) / 2


def test_a_job_left_to_the_first_releases_preset_resumes_with_todays(cli, tmp_path, write):
    first = cli(*JOB).results
    job = tmp_path / "out/state/job.json"
    shutil.copy(ROOT / "tests" / "fixtures" / "first-default-job.json", job)
    mine = write("[annealing]\nhot = 2.0", "mine.toml")
    cli(*JOB, "--resume", "--config", mine).assert_refused("hot was 2.5, and is now 2.0")
    assert cli(*JOB, "--resume").results == first


def test_a_setting_is_compared_unless_both_jobs_leave_it_to_their_presets(cli, tmp_path):
    cli(*JOB)
    job = tmp_path / "out/state/job.json"
    stored = json.loads(job.read_text())
    stored["settings"]["config"]["operators"]["reach"] = 7
    job.write_text(json.dumps(stored))
    cli(*JOB, "--resume").assert_refused("reach was 7")
    stored["preset"]["operators"]["reach"] = 7
    job.write_text(json.dumps(stored))
    assert cli(*JOB, "--resume").status == 0


def test_when_the_disk_fills_the_result_still_reaches_the_terminal(cli, monkeypatch, tmp_path):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    solve = runner.Runner.solve
    monkeypatch.setattr(
        runner.Runner,
        "solve",
        lambda self: monkeypatch.setattr(os, "fsync", full) or solve(self),
    )
    outcome = cli("R102", *JOB[:-1])
    assert outcome.status == 74
    assert "No space left" in outcome.err
    assert "Routes of R101" in outcome.out and "Routes of R102" in outcome.out
    assert not list(tmp_path.rglob("*.partial"))


def test_a_file_past_the_limit_is_refused_unread(cli, tmp_path):
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    cli("huge.txt").assert_refused("1,000,000,001 bytes", "limit")


def test_a_problem_too_big_for_a_memory_cap_is_refused_with_the_figures(write):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2_000_000_000, 2_000_000_000))

    path = write("DIMENSION: 9000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0")
    ALONE.run(1, path, preexec_fn=cap).assert_refused("9,000 stops needs about 3,240 MB")


def test_ranks_that_would_not_fit_their_node_are_refused(mpich, write):
    small_node = (
        "from solver import limits; limits._node_room = lambda: 100e6\n"
        "from islands.__main__ import run; run()"
    )
    outcome = mpich.run(3, write(solomon_text(generate(3000))), program=("-c", small_node))
    outcome.assert_refused("3 ranks on this node", "only 100 MB")
