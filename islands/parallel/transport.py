"""The little that islands need of a way to talk, and its form for the threads of one process."""

import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from threading import Event, Thread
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


Mailboxes = dict[tuple[int, int | None, Channel], deque[object]]  # by receiver, sender, channel


class Disbanded(BaseException):
    """Rank 0 has left, so there is no one to work for."""


class ThreadTransport:
    """Threads can be islands because kernels release the interpreter's lock."""

    def __init__(self, rank: int, size: int, mail: Mailboxes, closed: Event) -> None:
        self.rank, self.size, self._mail, self._closed = rank, size, mail, closed
        self.is_busy = False

    def send(self, rank: int, channel: Channel, message: object) -> None:
        sender = None if channel is Channel.FAILURE else self.rank
        self._mail.setdefault((rank, sender, channel), deque()).append(message)

    def poll(self, rank: int | None, channel: Channel) -> Any:
        if self._closed.is_set():
            raise Disbanded
        mailbox = self._mail.get((self.rank, rank, channel))
        return mailbox.popleft() if mailbox else None

    def flush(self) -> None:
        """A message is in its mailbox as soon as it is sent."""


@contextmanager
def thread_islands(size: int, serve: Callable[[Transport], object]) -> Iterator[Transport]:
    """Rank 0's transport. The other ranks run `serve` until the block ends."""
    mail: Mailboxes = {}
    closed = Event()

    def island(rank: int) -> None:
        with suppress(Disbanded):
            serve(ThreadTransport(rank, size, mail, closed))

    threads = []
    try:
        for rank in range(1, size):
            thread = Thread(target=island, args=[rank], name=f"island {rank}", daemon=True)
            thread.start()
            threads.append(thread)
        yield ThreadTransport(0, size, mail, closed)
    finally:
        closed.set()
        for thread in threads:
            thread.join(timeout=0.5)  # one that waits for the compiler can't be called back
