"""Joining the other ranks, which may never come, or may have been given another job."""

import os
import shlex
import threading
import time
from collections.abc import Sequence

from islands.cli import status
from islands.cli.arguments import parse
from islands.output.terminal import complain, console, say
from islands.parallel.launch import Launch
from islands.parallel.mpi import MpiTransport, connect
from solver.errors import InputError

_SETTLING_SECONDS = 3.0  # for the launcher to start all the ranks of a node
_PATIENCE_SECONDS = 30.0
_OUTPUT_OPTIONS = {"out", "trace", "json", "progress", "tiles"}  # only rank 0 has any output
_ALONE = "to run a process by itself, add --no-mpi"


def join(launch: Launch) -> MpiTransport:
    has_ended = threading.Event()
    threading.Thread(target=_watch, args=[launch, has_ended], daemon=True).start()
    try:
        return connect(launch)
    finally:
        has_ended.set()


def require_same_job(of_each_rank: Sequence[list[str]]) -> None:
    for rank, theirs in enumerate(of_each_rank):
        if theirs != of_each_rank[0] and _job(theirs) != _job(of_each_rank[0]):
            raise InputError(
                f"all ranks work on one job, but rank 0 was given `{shlex.join(of_each_rank[0])}` "
                f"and rank {rank} `{shlex.join(theirs)}`; {_ALONE}"
            )


def _job(arguments: list[str]) -> dict[str, object]:
    options = vars(parse(arguments))
    return {name: value for name, value in options.items() if name not in _OUTPUT_OPTIONS}


def _watch(launch: Launch, has_ended: threading.Event) -> None:
    """MPI would wait for ever. A slow start is no fault, so only a rank's end ends the wait."""
    remind_at = time.monotonic() + _PATIENCE_SECONDS
    # Rank 0 looks first, so that as a rule it alone speaks.
    while not has_ended.wait(_SETTLING_SECONDS * (2 if launch.rank else 1)):
        if launch.has_lost_a_rank():
            complain(f"another rank has ended without joining this job; {_ALONE}")
            os._exit(status.BAD_INPUT)
        if launch.rank == 0 and time.monotonic() > remind_at:
            say(console(stderr=True), f"islands: still waiting for the other ranks; {_ALONE}")
            remind_at += 10 * _PATIENCE_SECONDS
