"""`islands serve`."""

import asyncio
import logging
import os
from argparse import Namespace
from importlib.util import find_spec

import psutil

from islands.cli import status
from islands.output.progress import road_progress
from islands.output.terminal import console, say
from islands.service.terms import Access, Limits, Terms
from islands.signals import Signals
from solver.errors import InputError
from solver.formats.on_roads import sources_of
from solver.formats.options import ReadOptions
from solver.roads.client import Client

_USUAL_WORKERS = 4  # at most


def serve_command(options: Namespace, signals: Signals) -> int:
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError("the service needs its extra: pip install 'islands[serve]'")
    from islands.service.app import Service
    from islands.service.guard import is_loopback
    from islands.service.server import bound_socket, serve, with_roads

    terms, workers = _terms(options), options.workers or _usual_workers()
    access = _access(options, is_local=is_loopback(options.host))
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("islands").setLevel(logging.INFO)
    with (
        bound_socket(options.host, options.port) as own,
        road_progress("plain") as progress,
        with_roads(terms, options.profile or ["car"], signals, progress) as terms,
    ):
        host, port = own.getsockname()[:2]
        url = f"http://{f'[{host}]' if ':' in host else host}:{port}{access.prefix}"
        starting = "Starting the workers. The first time, they compile for 2 minutes."
        say(console(stderr=True), starting)
        ready = f"Serving on {url}\n{_limits_text(terms.limits, workers)}"
        service = Service(terms, workers)
        asyncio.run(serve(own, service, access, signals, lambda: print(ready, flush=True)))
    return status.DONE


def _terms(options: Namespace) -> Terms:
    reading = ReadOptions(
        speed=options.speed,
        roads=options.roads or (),
        geocoder=options.geocoder,
        plan_mode=options.plan_mode,
    )
    sources_of(reading)  # so that a fault in these is told now, and not to each caller
    if options.geocoder:
        Client(options.geocoder, option="--geocoder")
    body = round(options.max_body * 1e6)
    limits = Limits(
        body, options.max_tasks, options.max_vehicles, options.max_time, options.max_queue
    )
    return Terms(limits, reading, options.geometry)


def _access(options: Namespace, *, is_local: bool) -> Access:
    token = options.token or os.environ.get("ISLANDS_TOKEN")
    if options.token and options.no_token:
        raise InputError("--token and --no-token contradict each other")
    if not (is_local or token or options.no_token):
        raise InputError(
            f"--host {options.host} lets other machines in, so give a token with --token or "
            "ISLANDS_TOKEN, or waive that with --no-token"
        )
    origins = [origin.rstrip("/") for origin in options.allow_origin or ()]
    token = None if options.no_token else token
    return Access(is_local, token, origins, options.allow_host or (), options.base_url)


def _usual_workers() -> int:
    affinity = getattr(psutil.Process(), "cpu_affinity", None)  # not on every system
    return min(len(affinity()) if affinity else os.cpu_count() or 1, _USUAL_WORKERS)


def _limits_text(limits: Limits, workers: int) -> str:
    return (
        f"Workers: {workers}. Limits: {limits.body / 1e6:g} MB, {limits.tasks:,} tasks, "
        f"{limits.vehicles:,} vehicles and {limits.seconds:g} s a request; {limits.queue} may wait."
    )
