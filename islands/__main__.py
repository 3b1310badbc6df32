"""`python -m islands`."""

import gc
import os
import sys
import time

from islands.namesake import never_run_theirs
from islands.signals import Signals

_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR", "BLIS")
_OBJECTS_PER_COLLECTION = 500_000


def run() -> None:
    started, signals = time.monotonic(), Signals()
    signals.listen()
    never_run_theirs()
    for library in _THREAD_COUNTS:  # each core already has an island
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

    # Importing makes many objects and no garbage, and looking for it is a third of a small job.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)

    from islands.cli.main import main

    status = main(sys.argv[1:], signals, started)
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    run()
