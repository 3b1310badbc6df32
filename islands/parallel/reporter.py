"""A rank's place in the tree during a run: news goes up, and the order to stop comes down."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from islands.parallel.messages import Report
from islands.parallel.transport import (
    Channel,
    IslandError,
    Transport,
    children_of,
    parent_of,
    receive,
)

_POLL_SECONDS = 0.01
_REPORT_SECONDS = 0.2


def raise_any_failure(transport: Transport) -> None:
    if transport.rank == 0 and (failure := transport.poll(None, Channel.FAILURE)) is not None:
        raise IslandError(failure)


class Reporter:
    """
    Args:
        signal: The signal that this process has caught, or 0.
        deliver: On rank 0, takes the reports.
    """

    def __init__(
        self,
        transport: Transport,
        signal: Callable[[], int],
        deliver: Callable[[Report], None] | None,
    ) -> None:
        self.news = Report()
        self._transport, self._signal, self._deliver = transport, signal, deliver
        self._working = set(children_of(transport))
        self._stopping: bool | None = None  # each run ends with this order, True or False
        self._polled = -math.inf
        self._reported = time.monotonic()
        self._sent = Report()

    def pulse(self) -> bool:
        """Keep the messages moving. True once the run is to stop."""
        now = time.monotonic()
        if now - self._polled > _POLL_SECONDS:
            self._polled = now
            self._collect()
            urgent = self.news.interrupted and not self._sent.interrupted
            if urgent or now - self._reported > _REPORT_SECONDS:
                self._reported = now
                self._report(final=False)
        return bool(self._stopping or self.news.interrupted)

    def finish(self) -> Report:
        """Wait for the ranks below, and hand all their news on."""
        while self._working:
            self.pulse()
            self._collect()
            time.sleep(0.0005 if self._working else 0)
        self._report(final=True)
        if self._stopping is None:
            transport, parent = self._transport, parent_of(self._transport)
            is_root = transport.rank == 0
            self._pass_on(not is_root and receive(transport, parent, Channel.STOP, self._signal))
        return self.news

    def _collect(self) -> None:
        transport, news = self._transport, self.news
        raise_any_failure(transport)
        for child in sorted(self._working):
            while child in self._working and (report := transport.poll(child, Channel.REPORTS)):
                news.absorb(report)
                if report.final:
                    self._working.remove(child)
        news.interrupted = news.interrupted or self._signal()
        if self._stopping is None:
            if transport.rank:
                self._pass_on(transport.poll(parent_of(transport), Channel.STOP))
            elif news.interrupted:
                self._pass_on(True)

    def _pass_on(self, stopping: bool | None) -> None:
        self._stopping = stopping
        for child in children_of(self._transport) if stopping is not None else ():
            self._transport.send(child, Channel.STOP, stopping)

    def _report(self, *, final: bool) -> None:
        news = self.news
        best = None if news.best is self._sent.best else news.best
        report = replace(news, final=final, best=best)
        self._sent = replace(news)
        news.statuses, news.rows = {}, []
        if self._deliver:
            self._deliver(report)
        else:
            self._transport.send(parent_of(self._transport), Channel.REPORTS, report)
