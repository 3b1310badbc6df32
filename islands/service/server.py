"""The life of a service: its socket, its roads, its workers, and their end."""

import asyncio
import socket
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial

import uvicorn

from islands.service.app import Service
from islands.service.connections import ACCEPTED_AT_ONCE, Connection
from islands.service.terms import Access, Terms
from islands.signals import Signals
from solver.errors import InputError
from solver.roads.sources import Sources
from solver.roads.table import Progress

_POLL_SECONDS, _SECONDS_TO_CLOSE = 0.05, 1


def bound_socket(host: str, port: int) -> socket.socket:
    """It doesn't listen yet, so that a caller is not kept waiting while the workers start."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, kind, protocol, _, address = found[0]
        with ExitStack() as held:
            own = held.enter_context(socket.socket(family, kind, protocol))
            own.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            own.bind(address)
            held.pop_all()
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "that is no address"
        raise InputError(f"can't listen on {host}, port {port}: {cause}") from None
    return own


@contextmanager
def with_roads(
    terms: Terms, profiles: Sequence[str], signals: Signals, progress: Progress
) -> Iterator[Terms]:
    """An extract is served for these profiles as long as the service runs."""
    sources, ports = Sources(terms.reading.roads), {}
    with ExitStack() as running:
        for profile in profiles:
            if extract := sources.extract_for(profile):
                start = partial(running.enter_context, extract.running(profile, progress))
                ports[extract.digest, profile] = signals.interruptibly(start)
        yield replace(terms, roads=ports)


async def serve(
    own: socket.socket,
    service: Service,
    access: Access,
    signals: Signals,
    announce: Callable[[], None],
) -> None:
    """Until a signal."""
    config = uvicorn.Config(
        service.app(access),
        lifespan="off",
        http=Connection,
        ws="none",
        log_config=None,
        log_level="error",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        backlog=ACCEPTED_AT_ONCE,
        timeout_graceful_shutdown=_SECONDS_TO_CLOSE,
    )
    server, serving = _Server(config), None
    try:
        for pool in service.pools:
            pool.start()
        while not (signals.caught or all(pool.is_warm for pool in service.pools)):
            if any(pool.failures for pool in service.pools):
                raise RuntimeError("a worker could not be started")
            await asyncio.sleep(_POLL_SECONDS)
        if not signals.caught:
            _listen(own)
            serving = asyncio.create_task(server.serve([own]))
            announce()
        while serving and not (signals.caught or serving.done()):
            await asyncio.sleep(_POLL_SECONDS)
    finally:
        server.should_exit = True
        await asyncio.gather(*(pool.close() for pool in service.pools), *filter(None, [serving]))


def _listen(own: socket.socket) -> None:
    try:
        own.listen(socket.SOMAXCONN)
    except OSError as error:
        raise InputError(f"can't listen on port {own.getsockname()[1]}: {error.strerror}") from None


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Ours stay in place, as searches must end before their connections can."""
        yield

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        """asyncio has one number for its batches and the system's queue, which should be long."""
        await super().startup(sockets)
        for own in sockets or ():
            _listen(own)
