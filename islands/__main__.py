"""`python -m islands`."""

import os
import sys
import time

from islands.namesake import never_run_theirs
from islands.signals import Signals

_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR", "BLIS")


def run() -> None:
    started, signals = time.monotonic(), Signals()
    signals.listen()
    never_run_theirs()
    for library in _THREAD_COUNTS:  # each core already has an island
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

    from islands.cli.main import main

    sys.exit(main(sys.argv[1:], signals, started))


if __name__ == "__main__":
    run()
