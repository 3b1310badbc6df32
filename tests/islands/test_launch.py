"""The batch scripts, with stand-ins for srun and scontrol."""

import json
import os
import signal
import sys
from pathlib import Path

import pytest

from tests.processes import ROOT, Launcher, finish, wait_until


@pytest.fixture
def batch(tmp_path, write):
    write('#!/bin/sh\n[ "$1" = --mpi=pmi2 ] && shift\nexec "$@"\n', "srun").chmod(0o755)
    write('#!/bin/sh\necho "$@" >> scontrol.log\n', "scontrol").chmod(0o755)
    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "ISLANDS_PYTHON": sys.executable}

    def start(script, *arguments, **slurm):
        launcher = Launcher([], environment | {f"SLURM_{k}": str(v) for k, v in slurm.items()})
        shell = (
            "-c",
            "import os, sys; os.execv(sys.argv[1], sys.argv[1:])",
            ROOT / "launch" / script,
        )
        return launcher.start(1, *arguments, program=shell, cwd=tmp_path)

    return start


def test_the_warning_signal_saves_and_requeues(batch, tmp_path):
    with batch("solve.sbatch", "R101", "--time-limit", 1000, JOB_ID=7) as process:
        wait_until((tmp_path / "results" / "7" / "results.json").exists)
        process.send_signal(signal.SIGUSR1)
        assert finish(process).status == 128 + signal.SIGUSR1
    assert (tmp_path / "scontrol.log").read_text() == "requeue 7\n"


def test_an_array_task_solves_its_own_instances(batch, tmp_path):
    task = {"ARRAY_JOB_ID": 7, "ARRAY_TASK_ID": 3, "ARRAY_TASK_MIN": 1, "ARRAY_TASK_MAX": 5}
    with batch(
        "array.sbatch", "C2", "--runs", 1, "--generations", 1, ARRAY_TASK_STEP=1, **task
    ) as process:
        assert finish(process).status == 0
    results = json.loads((tmp_path / "results" / "7" / "3" / "results.json").read_text())["results"]
    assert [entry["instance"] for entry in results] == ["C203", "C208"]
    assert not (tmp_path / "scontrol.log").exists()


def test_the_tasks_of_an_uneven_array_share_out_all_instances(batch, cli):
    array = {"JOB_ID": 7, "TASK_MIN": 0, "TASK_MAX": 7, "TASK_STEP": 1, "TASK_COUNT": 3}
    inherited = {"PROCID": 0, "STEP_NUM_TASKS": 4}  # from the shell that it was submitted in

    def report_after(*tasks):
        for task in tasks:
            slurm = {f"ARRAY_{key}": value for key, value in (array | {"TASK_ID": task}).items()}
            job = ("C201", "C202", "C203", "C204", "--runs", 1, "--generations", 1)
            with batch("array.sbatch", *job, **slurm, **inherited) as process:
                assert finish(process).status == 0
        return cli("report", "results/7").out

    assert "Missing, with no result in these folders: C202, C203\n" in report_after(7)
    assert "C202, C203</p>" in Path("results/7/report.html").read_text()
    whole = report_after(0, 7, 3)
    assert "Missing" not in whole and "C202" in whole and "C203" in whole
