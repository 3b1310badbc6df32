"""Whether a launcher has started this process as one rank of several."""

import os
from contextlib import suppress
from dataclasses import dataclass

import psutil

OPEN_MPI, HYDRA = "Open MPI's mpirun", "MPICH's mpirun"
# Only that launcher sets each of these, to the number of its ranks on this node.
_RANKS_HERE = {OPEN_MPI: "OMPI_COMM_WORLD_LOCAL_SIZE", HYDRA: "MPI_LOCALNRANKS"}


@dataclass(frozen=True)
class Launch:
    """What the launcher says of this process. Some don't tell the size."""

    launcher: str
    rank: int
    size: int | None

    def has_lost_a_rank(self) -> bool:
        """Whether fewer processes run on this node than the launcher has started."""
        with suppress(psutil.Error, KeyError, ValueError):
            variable = _RANKS_HERE[self.launcher]
            for ancestor in psutil.Process().parents():
                if variable not in ancestor.environ():
                    states = [child.status() for child in ancestor.children()]
                    alive = len(states) - states.count(psutil.STATUS_ZOMBIE)
                    return alive < int(os.environ[variable])
        return False


def detect_launch() -> Launch | None:
    if os.environ.get("ISLANDS_NO_MPI", "") not in ("", "0"):
        return None
    pmi = HYDRA if _RANKS_HERE[HYDRA] in os.environ else "an MPICH-style launcher"
    for launcher, rank, sign in (
        (OPEN_MPI, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        (pmi, "PMI_ID", "PMI_PORT"),  # mpirun -pmi-port
        (pmi, "PMI_RANK", "PMI_SIZE"),
        ("srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),  # a batch script has no step
        ("a PMIx launcher", "PMIX_RANK", "PMIX_RANK"),
    ):
        if os.environ.get(rank, "").isdigit() and (told := os.environ.get(sign)):
            number = int(os.environ[rank])
            if launcher not in _RANKS_HERE and number == 0 and _has_only_inherited_a_step():
                return None
            is_size = told.isdigit() and sign not in ("PMI_PORT", "PMIX_RANK")
            return Launch(launcher, number, int(told) if is_size else None)
    return None


def _has_only_inherited_a_step() -> bool:
    """The shell of `srun -n 4 --pty bash` is task 0 of 4. It passes its variables on to what is
    typed or submitted there, though no other task will run that."""
    if "SLURM_STEP_NUM_TASKS" not in os.environ:
        return False
    with suppress(psutil.Error):
        task = psutil.Process()
        for ancestor in task.parents():
            title = " ".join(ancestor.cmdline())
            if title.startswith("slurmstepd:"):  # as in "slurmstepd: [7.0]"
                is_shell = all(word.startswith("-") for word in task.cmdline()[1:])
                return ".batch" in title or (is_shell and task.terminal() is not None)
            task = ancestor
    # Slurm's daemon is out of sight, as from a container or under tmux.
    return "SLURM_PTY_PORT" in os.environ and os.environ.get("SLURM_TASK_PID") != str(os.getpid())
