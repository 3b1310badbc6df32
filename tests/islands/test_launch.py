"""The batch scripts, with stand-ins for srun and scontrol."""

import json
import os
import signal
import sys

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
