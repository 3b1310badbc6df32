"""Islands as threads of one process. Kernels release the interpreter's lock."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from islands.parallel.transport import Channel, Transport

Mailboxes = dict[tuple[int, int | None, Channel], deque[object]]  # by receiver, sender, channel


class Disbanded(BaseException):
    """Rank 0 has left, so there is no one to work for."""


class ThreadTransport:
    def __init__(self, rank: int, size: int, mail: Mailboxes, closed: threading.Event) -> None:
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
    closed = threading.Event()

    def island(rank: int) -> None:
        with suppress(Disbanded):
            serve(ThreadTransport(rank, size, mail, closed))

    threads = []
    try:
        for rank in range(1, size):
            thread = threading.Thread(
                target=island, args=[rank], name=f"island {rank}", daemon=True
            )
            thread.start()
            threads.append(thread)
        yield ThreadTransport(0, size, mail, closed)
    finally:
        closed.set()
        for thread in threads:
            thread.join(timeout=0.5)  # one that waits for the compiler can't be called back
