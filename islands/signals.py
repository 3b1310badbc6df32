"""Ctrl-C and its kin. A signal only raises a flag, so work stops where it is safe to."""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

Value = TypeVar("Value")


class Interrupted(BaseException):
    """A signal came while there was no search to wind up."""


class Signals:
    def __init__(self) -> None:
        self.caught = 0
        self.has_abandoned_work = False
        self._listening = False

    def listen(self) -> None:
        """Schedulers warn with SIGUSR1 or SIGUSR2. A job under nohup keeps ignoring SIGHUP."""
        self._listening = True
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"):
            number = getattr(signal, name, None)
            if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
                signal.signal(number, self._catch)

    def raise_if_caught(self) -> None:
        if self.caught:
            raise Interrupted

    def interruptibly(self, work: Callable[[], Value]) -> Value:
        """Do work that never looks at the flag, such as compiling, and abandon it on a signal."""
        if not self._listening:
            return work()
        outcome: Future[Value] = Future()

        def attempt() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=attempt, daemon=True).start()
        while not wait([outcome], timeout=0.05).done:
            self.has_abandoned_work = bool(self.caught)
            self.raise_if_caught()
        return outcome.result()

    def _catch(self, number: int, _frame: object) -> None:
        self.caught = self.caught or number
