"""A real service on loopback."""

import time
from contextlib import contextmanager

import httpx
import psutil

from benchmarks.service import running_service
from tests.processes import PATIENCE, ROOT


@contextmanager
def service(*options, **process):
    """A client of it, with the server's `process`."""
    with (
        running_service(*options, **{"cwd": ROOT} | process) as (server, port),
        httpx.Client(
            base_url=f"http://127.0.0.1:{port}", timeout=PATIENCE, trust_env=False
        ) as client,
    ):
        client.server, client.process, client.port = server, psutil.Process(server.pid), port
        yield client


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
