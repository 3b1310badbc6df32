"""Which processes are ranks of one job, and what becomes of those that aren't."""

import sys

import pytest

from tests.processes import Launcher

QUICK = ("C101", "--runs", 1, "--generations", 1, "--json")
ISLANDS = (sys.executable, "-m", "islands")
# Slurm 22.05 gives these to the shell of `srun -n 4 --mpi=pmi2 --pty bash`.
STEP = {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4", "PMI_RANK": "0", "PMI_SIZE": "4"}
PTY = STEP | {"SLURM_PTY_PORT": "39075", "PMI_FD": "11"}
DETECT = "from islands.parallel.launch import detect_launch; print(detect_launch())"
# Slurm's daemon starts a task on a terminal, which runs or types the command.
DAEMON = """
import os, pty, shlex, sys
command, out = shlex.join([sys.executable, "-c", sys.argv[2]]) + " >&9", os.dup2(1, 9)
child, terminal = pty.fork()
if not child:
    os.execvp("bash", ["bash", "--norc"] if sys.argv[1] == "typed" else ["bash", "-c", command])
os.write(terminal, f"{command}; exit\\n".encode())
os.waitpid(child, 0)
"""


def set_all(monkeypatch, variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)


def test_a_shell_from_srun_solves_by_itself(cli, monkeypatch):
    set_all(monkeypatch, PTY)
    assert cli(*QUICK).results[0]["islands"] == 1


@pytest.mark.parametrize(
    ("step", "how", "is_rank"),
    [("7.0", "typed", False), ("7.0", "run", True), ("8.batch", "run", False)],
)
def test_slurms_variables_count_only_for_a_task_that_srun_started(write, step, how, is_rank):
    titled = f"import os, sys; os.execv(sys.executable, ['slurmstepd: [{step}]', *sys.argv[1:]])"
    daemon = DAEMON.replace("sys.executable", repr(sys.executable))
    outcome = Launcher([], PTY | {"HISTFILE": ""}).run(
        1, write(daemon, "daemon.py"), how, DETECT, program=("-c", titled)
    )
    assert outcome.out.startswith("Launch" if is_rank else "None"), outcome.err


@pytest.mark.parametrize("question", ["--help", "--version", "list"])
def test_a_question_needs_no_other_rank(cli, monkeypatch, question):
    set_all(monkeypatch, STEP)
    monkeypatch.setattr("islands.cli.main.join", None)
    outcome = cli(question)
    assert outcome.status == 0
    assert ("islands 0." if question == "--version" else "R101") in outcome.out


def test_mpi_can_be_declined(cli, monkeypatch):
    set_all(monkeypatch, STEP | {"PMI_RANK": "3"})
    monkeypatch.setattr("islands.cli.main.join", None)
    assert cli(*QUICK, "--no-mpi").results[0]["islands"] == 1
    assert "R101" in cli("--no-mpi", "list").out
    monkeypatch.setenv("ISLANDS_NO_MPI", "1")
    assert cli(*QUICK).results[0]["islands"] == 1


def test_a_rank_that_leaves_does_not_hang_the_other(launcher):
    outcome = launcher.run(1, "--version", ":", "-n", 1, *ISLANDS, *QUICK)
    assert outcome.status != 0 and outcome.out.startswith("islands 0.")
    assert "without joining" in outcome.err or "without calling" in outcome.err  # Open MPI's own


def test_ranks_that_are_given_different_jobs_are_refused(mpich):
    outcome = mpich.run(1, "R101", ":", "-n", 1, *ISLANDS, "R102")
    outcome.assert_refused("rank 0 was given `R101` and rank 1 `R102`", "--no-mpi")


def test_ranks_find_each_other_by_hydras_port(mpich):
    assert Launcher([*mpich.command, "-pmi-port"], {}).run(2, *QUICK).results[0]["islands"] == 2
