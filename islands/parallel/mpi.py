"""Islands as MPI ranks. MPI is loaded only under a launcher, so a laptop needs none."""

import os
import time
from dataclasses import dataclass
from typing import Any

from islands.parallel.transport import DISMISS, Channel, order
from solver.errors import InputError

_MEND = (
    "Start the job with the launcher of the MPI that mpi4py loads. With the `mpich` extra, that is "
    "the mpirun beside this Python. For a site's own MPI, install without the extra "
    "(pip uninstall mpich), load the site's module, and if need be set MPI4PY_LIBMPI to its "
    "libmpi; under Slurm, pass the matching srun --mpi=pmi2 or --mpi=pmix."
)


@dataclass(frozen=True)
class Launch:
    """What the launcher says of this process. A PMIx launcher may not tell the size."""

    launcher: str
    rank: int
    size: int | None


def detect_launch() -> Launch | None:
    """A batch script also has Slurm's variables, but only a step started by srun has a size."""
    for launcher, rank, size in (
        ("Open MPI's mpirun", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("an MPICH-style launcher", "PMI_RANK", "PMI_SIZE"),
        ("srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ):
        if os.environ.get(rank, "").isdigit() and os.environ.get(size, "").isdigit():
            return Launch(launcher, int(os.environ[rank]), int(os.environ[size]))
    if os.environ.get("PMIX_RANK", "").isdigit():
        return Launch("a PMIx launcher", int(os.environ["PMIX_RANK"]), None)
    return None


def connect(launch: Launch) -> "MpiTransport":
    started = f"{launch.launcher} started {launch.size or 'several'} ranks"
    try:
        import mpi4py

        mpi4py.rc.initialize, mpi4py.rc.finalize = False, True
        from mpi4py import MPI
    except (ImportError, RuntimeError):
        raise InputError(
            f"{started}, but mpi4py finds no MPI library. Load your site's MPI module, or "
            "install the project with its `mpich` extra and use the mpirun that comes with it."
        ) from None
    library = " ".join(MPI.get_vendor()[:1])
    # Some mismatched libraries abort as they start, so refuse the known case beforehand.
    mismatch = (library == "Open MPI") != launch.launcher.startswith("Open MPI")
    if not (mismatch and ("Open MPI" in launch.launcher or "HYDI_CONTROL_FD" in os.environ)):
        if not MPI.Is_initialized():
            MPI.Init_thread(MPI.THREAD_FUNNELED)
        world = MPI.COMM_WORLD
        if world.rank == launch.rank and launch.size in (None, world.size):
            return MpiTransport(world)
    raise InputError(
        f"{started}, but the loaded library is {library}, which can't join them. {_MEND}"
    )


class MpiTransport:
    def __init__(self, communicator: Any) -> None:
        from mpi4py import MPI

        self._communicator, self._anyone = communicator, MPI.ANY_SOURCE
        self.rank: int = communicator.rank
        self.size: int = communicator.size
        self.is_busy = False
        self._leaving: list[Any] = []

    def send(self, rank: int, channel: Channel, message: object) -> None:
        self._leaving.append(self._communicator.isend(message, rank, channel))

    def poll(self, rank: int | None, channel: Channel) -> Any:
        self.advance()
        # Probing first gives a buffer of the right size, which a pickled irecv doesn't.
        found = self._communicator.improbe(self._anyone if rank is None else rank, channel)
        return None if found is None else found.recv()

    def flush(self) -> None:
        while self.advance():
            time.sleep(0.001)

    def dismiss(self) -> None:
        order(self, DISMISS)

    def abort(self, status: int) -> None:
        self._communicator.Abort(status)

    def advance(self) -> bool:
        """Help sent messages on their way. True while any has yet to leave."""
        self._leaving = [request for request in self._leaving if not request.Test()]
        return bool(self._leaving)
