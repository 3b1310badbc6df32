"""Islands as MPI ranks. MPI is loaded only under a launcher, so a laptop needs none."""

import ctypes
import time
from typing import Any

from islands.parallel.launch import HYDRA, OPEN_MPI, Launch
from islands.parallel.node_memory import broadcast
from islands.parallel.transport import DISMISS, Channel, order
from solver.errors import InputError

_MEND = (
    "Start the job with the launcher of the MPI that mpi4py loads. With the `mpich` extra, that is "
    "the mpirun beside this Python. For a site's own MPI, install without the extra "
    "(pip uninstall mpich), load the site's module, and if need be set MPI4PY_LIBMPI to its "
    "libmpi; under Slurm, pass the matching srun --mpi=pmi2 or --mpi=pmix. To run this process by "
    "itself, add --no-mpi."
)


def connect(launch: Launch) -> "MpiTransport":
    started = f"{launch.launcher} started {launch.size or 'several'} ranks"
    try:
        import mpi4py

        mpi4py.rc.initialize, mpi4py.rc.finalize = False, True
        from mpi4py import MPI
    except (ImportError, RuntimeError):
        raise InputError(
            f"{started}, but mpi4py finds no MPI library. Load your site's MPI module, or "
            "install the project with its `mpich` extra and use the mpirun that comes with it. "
            "To run this process by itself, add --no-mpi."
        ) from None
    library = " ".join(MPI.get_vendor()[:1])
    # Some mismatched libraries abort as they start, so refuse the known case beforehand.
    if launch.launcher != (HYDRA if library == "Open MPI" else OPEN_MPI):
        if not MPI.Is_initialized():
            _initialise(MPI)
        world = MPI.COMM_WORLD
        if world.rank == launch.rank and launch.size in (None, world.size):
            return MpiTransport(world)
    raise InputError(
        f"{started}, but the loaded library is {library}, which can't join them. {_MEND}"
    )


def _initialise(mpi: Any) -> None:
    """This waits for all ranks. mpi4py would hold the interpreter's lock meanwhile, so no thread
    could notice that one of them has gone."""
    try:
        initialise = ctypes.CDLL(mpi.__file__).MPI_Init_thread
    except (OSError, AttributeError):  # Windows doesn't search a library's dependencies
        mpi.Init_thread(mpi.THREAD_FUNNELED)
    else:
        initialise(None, None, mpi.THREAD_FUNNELED, ctypes.byref(ctypes.c_int()))
        mpi.COMM_WORLD.Set_errhandler(mpi.ERRORS_RETURN)  # as mpi4py does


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

    def gather(self, value: object) -> list[Any]:
        """On rank 0, every rank's value. It spins, so it is only for ranks that are in step."""
        return self._communicator.gather(value) or []

    def broadcast(self, value: object) -> Any:
        """Rank 0's value, however large. This spins too."""
        return broadcast(self._communicator, value)

    def dismiss(self) -> None:
        order(self, DISMISS)

    def abort(self, status: int) -> None:
        self._communicator.Abort(status)

    def advance(self) -> bool:
        """Help sent messages on their way. True while any has yet to leave."""
        self._leaving = [request for request in self._leaving if not request.Test()]
        return bool(self._leaving)
