"""The little that islands need of a way to talk."""

import time
import traceback
from collections.abc import Callable
from enum import IntEnum
from pathlib import Path
from typing import Any, Protocol

DISMISS = "dismiss"  # the order that ends the job
# MPICH spins while it waits, and ranks often outnumber cores, so all waiting is by sleep.
_FIRST_NAP, _LONGEST_NAP = 0.0001, 0.004


class Channel(IntEnum):
    ORDERS = 1  # down the tree
    STOP = 2  # down the tree
    REPORTS = 3  # up the tree
    MIGRANTS = 4  # round the ring
    PARTS = 5  # within a team
    FAILURE = 6  # straight to rank 0


class Transport(Protocol):
    """Messages from one rank on one channel arrive in order."""

    rank: int
    size: int
    is_busy: bool  # an order is being carried out, so the ranks can't be dismissed

    def send(self, rank: int, channel: Channel, message: object) -> None:
        """Returns at once. `message` is not None, and is not changed afterwards."""

    def poll(self, rank: int | None, channel: Channel) -> Any:
        """The next message from `rank`, or from anyone; None if there is none."""

    def flush(self) -> None:
        """Wait until all that was sent has left."""


class IslandError(RuntimeError):
    """An island failed, so the job can't go on."""


def receive(
    transport: Transport, rank: int, channel: Channel, meanwhile: Callable[[], object]
) -> Any:
    nap = _FIRST_NAP
    while (message := transport.poll(rank, channel)) is None:
        meanwhile()
        time.sleep(nap)
        nap = min(1.3 * nap, _LONGEST_NAP)
    return message


def order(transport: Transport, message: object) -> None:
    for child in children_of(transport):
        transport.send(child, Channel.ORDERS, message)
    transport.flush()


def parent_of(transport: Transport) -> int:
    """Ranks form a binary tree, so that none has more than three others to answer to."""
    return (transport.rank - 1) // 2


def children_of(transport: Transport) -> range:
    return range(2 * transport.rank + 1, min(2 * transport.rank + 3, transport.size))


def describe(error: BaseException) -> str:
    """An unexpected error on one line, with enough to find it by."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"
