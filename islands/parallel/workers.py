"""Rank 0 gives orders down the tree, and the other ranks serve them."""

import socket
import time
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from typing import Any

from islands.parallel.island import Island
from islands.parallel.messages import COUNT_HOSTS, SHARE, Report, Task, WarmUp
from islands.parallel.mpi import MpiTransport
from islands.parallel.reporter import Reporter, raise_any_failure
from islands.parallel.transport import (
    Channel,
    Transport,
    children_of,
    describe,
    order,
    parent_of,
    receive,
    thread_islands,
)
from islands.signals import Signals
from solver.genetic.problem_data import ProblemData
from solver.model.definition.problem import Family
from solver.search.warm_up import is_compiled, warm_up

# Smaller matrices go to each rank by itself, whose own memory is the quicker to read.
FEWEST_SHARED_STOPS = 1_500


class Workers:
    """The islands, as one rank sees them."""

    def __init__(self, transport: Transport, signals: Signals) -> None:
        self.transport, self.signals = transport, signals
        self.processes_here = 1  # on the most crowded host
        self._data: ProblemData | None = None

    @property
    def is_threaded(self) -> bool:
        return not isinstance(self.transport, MpiTransport)

    def count_hosts(self) -> Counter[str]:
        """The processes on each host, at or below this rank. Threads count as their process."""
        hosts = Counter([socket.gethostname()])
        if not self.is_threaded:
            hosts = sum(self._ask(COUNT_HOSTS, lambda: None), hosts)
        self.processes_here = max(hosts.values())
        return hosts

    def warm_up(self, family: Family = "plain") -> float:
        """Wait until all ranks from here down have their kernels. Returns the seconds that went
        to compiling, which no time limit covers."""
        started, was_cold = time.monotonic(), not is_compiled(family)
        compile_here = partial(self.signals.interruptibly, partial(warm_up, family))
        below = self._ask(WarmUp(family), compile_here)
        return max([time.monotonic() - started if was_cold else 0.0, *below])

    def share(self, data: ProblemData) -> ProblemData:
        """On rank 0. Returns the copy to work with: of large matrices, each node holds just one."""
        own = () if data.is_plain else data.network.rules.distances.shape[1:]
        is_large = max(0, len(data.network.distance), *own) >= FEWEST_SHARED_STOPS
        return self.take_part_in_sharing(data) if is_large and not self.is_threaded else data

    def take_part_in_sharing(self, data: ProblemData | None = None) -> ProblemData:
        assert isinstance(self.transport, MpiTransport)
        self._data, self.transport.is_busy = None, True
        order(self.transport, SHARE)
        shared: ProblemData = self.transport.broadcast(data)
        self._data, self.transport.is_busy = shared, False
        return shared

    def run(self, task: Task, deliver: Callable[[Report], None] | None = None) -> Report:
        is_known = task.data is self._data
        self._data = task.data or self._data
        assert self._data is not None
        self.transport.is_busy = True
        order(self.transport, replace(task, data=None) if is_known else task)
        reporter = Reporter(self.transport, lambda: self.signals.caught, deliver)
        Island(self.transport, reporter, self._data, task).run()
        report = reporter.finish()
        self.transport.is_busy = False
        return report

    def _ask(self, question: object, meanwhile: Callable[[], object]) -> list[Any]:
        transport = self.transport
        transport.is_busy = True
        order(transport, question)
        meanwhile()
        children = children_of(transport)
        answers = [receive(transport, rank, Channel.REPORTS, self._stay_alert) for rank in children]
        transport.is_busy = False
        return answers

    def _stay_alert(self) -> None:
        raise_any_failure(self.transport)
        self.signals.raise_if_caught()


def serve(transport: Transport, signals: Signals) -> str | None:
    """The life of a rank other than 0. Returns its failure, which it has sent to rank 0."""
    workers, parent = Workers(transport, signals), parent_of(transport)
    try:
        while True:
            message = receive(transport, parent, Channel.ORDERS, lambda: None)
            if isinstance(message, Task):
                workers.run(message)
            elif message == SHARE:
                workers.take_part_in_sharing()
            elif message == COUNT_HOSTS:
                transport.send(parent, Channel.REPORTS, workers.count_hosts())
            elif isinstance(message, WarmUp):
                transport.send(parent, Channel.REPORTS, workers.warm_up(message.family))
            else:
                order(transport, message)
                return None
    except Exception as error:
        failure = f"island {transport.rank} failed: {describe(error)}"
        transport.send(0, Channel.FAILURE, failure)
        return failure


def threaded(islands: int) -> AbstractContextManager[Transport]:
    return thread_islands(islands, lambda transport: serve(transport, Signals()))
