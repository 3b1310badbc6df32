"""Connections that wait for their caller are bounded in number and in time.

uvicorn would wait for ever for a request, or for a reply to be read, and refuses in plain text.
"""

import asyncio
from http import HTTPStatus
from typing import cast

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from islands.service.guard import response_of
from islands.service.messages import INPUT, Refusal, unavailable

SECONDS_TO_ASK, _SECONDS_TO_READ = 10, 60
# A few batches are open before the surplus is closed, and all must fit the usual 1,024 files.
MOST_WAITING, ACCEPTED_AT_ONCE = 400, 100


class Connection(H11Protocol):
    _timer: asyncio.TimerHandle | None = None
    _last_heard = 0.0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._wait_for_caller()
        if len(self.connections) > MOST_WAITING:
            waiting = [each for each in cast(set[Connection], self.connections) if each._waits]
            if len(waiting) > MOST_WAITING:
                stalled = min(waiting, key=lambda each: each._last_heard)
                stalled._refuse(unavailable("Too many connections are silent"))

    def data_received(self, data: bytes) -> None:
        self._last_heard = self.loop.time()
        super().data_received(data)

    def on_response_complete(self) -> None:
        self._wait_for_caller()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._timer:
            self._timer.cancel()
        super().connection_lost(exc)

    def send_400_response(self, msg: str) -> None:
        self._refuse(Refusal(400, INPUT, msg))

    @property
    def _is_with_the_app(self) -> bool:
        is_open = self.cycle and not self.cycle.response_complete
        return bool(is_open) and not self.transport.get_write_buffer_size()

    @property
    def _waits(self) -> bool:
        """The queue bounds the others, which have sent all and are owed a reply."""
        return not self._is_with_the_app or self.cycle.more_body

    def _wait_for_caller(self) -> None:
        if self._timer:
            self._timer.cancel()
        seconds = _SECONDS_TO_READ if self.transport.get_write_buffer_size() else SECONDS_TO_ASK
        self._timer = self.loop.call_later(seconds, self._give_up)
        self._last_heard = self.loop.time()

    def _give_up(self) -> None:
        if not self._is_with_the_app:
            self._refuse(Refusal(408, INPUT, f"No request came within {SECONDS_TO_ASK} s"))

    def _refuse(self, refusal: Refusal) -> None:
        if self.conn.our_state in (h11.IDLE, h11.SEND_RESPONSE):  # No reply has begun.
            response = response_of(refusal)
            status = HTTPStatus(response.status_code)
            headers = [*response.raw_headers, (b"connection", b"close")]
            lines = [f"HTTP/1.1 {status.value} {status.phrase}".encode(), *map(b": ".join, headers)]
            self.transport.write(b"\r\n".join([*lines, b"", response.body]))
        self.connections.discard(self)
        self.transport.abort()
