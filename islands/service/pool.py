"""A bounded pool of warm worker processes, and the queue before it."""

import asyncio
import logging
import os
import pickle
import secrets
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from islands.service import messages
from islands.service.messages import INTERNAL, LENGTH, Advance, Refusal, Reply, Task, unavailable
from islands.service.terms import Terms

_SECONDS_TO_STOP = 2.0  # after which a worker that has not stopped is replaced
_SECONDS_BETWEEN_STARTS = 1.0  # of a worker that fails to
_ENDED = OSError, EOFError  # of a pipe whose process is gone
_log = logging.getLogger("islands")


@dataclass(eq=False)
class Job:
    task: Task | None  # until it has begun
    id: str = field(default_factory=lambda: secrets.token_urlsafe(16))
    began: float | None = None
    ended: float | None = None
    fraction: float = 0.0
    plans: int = 0  # how many it has shown so far
    best: bytes | None = None
    reply: Reply | None = None
    is_cancelled: bool = False
    stopping: asyncio.Event = field(default_factory=asyncio.Event)
    over: asyncio.Event = field(default_factory=asyncio.Event)

    @property
    def status(self) -> str:
        if not self.reply:
            return "queued" if self.began is None else "running"
        ended = "done" if self.reply.status == 200 else "failed"
        return "cancelled" if self.is_cancelled else ended

    def end(self, reply: Reply) -> None:
        if reply.status == 200:
            self.best, self.plans = reply.body, self.plans + 1
            self.fraction = self.fraction if self.is_cancelled else 1.0
        self.task, self.reply, self.ended = None, reply, time.monotonic()
        self.over.set()


class Pool:
    def __init__(self, size: int, terms: Terms, *, searches: bool) -> None:
        self._size, self._terms, self._searches = size, terms, searches
        self._waiting: dict[Job, None] = {}  # in order
        self._running: set[Job] = set()
        self._news = asyncio.Event()  # a job is waiting, or a worker has died
        self._tenders: list[asyncio.Task[None]] = []
        self.ready = self.failures = 0  # workers, and starts in a row that have failed

    @property
    def is_warm(self) -> bool:
        return self.ready == self._size

    def start(self) -> None:
        self._tenders = [asyncio.create_task(self._tend()) for _ in range(self._size)]

    def require_room(self) -> None:
        if not self._tenders:
            raise unavailable("The server is shutting down")
        most = self._terms.limits.queue
        if len(self._waiting) + len(self._running) >= self._size + most:
            raise unavailable(f"Too many requests are waiting, maximum is set to {most}")

    def submit(self, task: Task) -> Job:
        self.require_room()
        self._waiting[job := Job(task)] = None
        self._news.set()
        return job

    def cancel(self, job: Job) -> None:
        """One that is running ends with its best plan so far."""
        job.is_cancelled |= not job.reply
        job.stopping.set()
        if job in self._waiting:
            del self._waiting[job]
            job.end(Refusal(409, INTERNAL, "It was cancelled before it had a plan").reply)

    async def close(self) -> None:
        tenders, self._tenders = self._tenders, []
        for job in (*self._waiting, *self._running):
            job.end(unavailable("The server is shutting down").reply)
        for tender in tenders:
            tender.cancel()
        await asyncio.gather(*tenders, return_exceptions=True)

    async def _tend(self) -> None:
        """Keeps one worker going."""
        while True:
            worker = None
            try:
                worker = await _Worker.started()
                await worker.send((self._terms, self._searches))
                await worker.receive()
                self.failures = 0
                await self._keep_busy(worker)
            except _ENDED:
                self.failures += 1
                _log.warning("a worker has failed to start")
                await asyncio.sleep(_SECONDS_BETWEEN_STARTS)
            finally:
                if worker:
                    await worker.end()

    async def _keep_busy(self, worker: "_Worker") -> None:
        """Until it dies."""
        death = asyncio.create_task(worker.process.wait())
        death.add_done_callback(lambda _: self._news.set())
        self.ready += 1
        try:
            while not death.done() and not worker.is_spent:
                if not self._waiting:
                    self._news.clear()
                    await self._news.wait()
                    continue
                del self._waiting[job := next(iter(self._waiting))]
                self._running.add(job)
                job.end(await worker.do(job, self._terms.limits.seconds))
                self._running.remove(job)
            _log.warning("a worker has ended, and is replaced")
        finally:
            self.ready -= 1


@dataclass
class _Worker:
    process: asyncio.subprocess.Process
    is_spent: bool = False

    @classmethod
    async def started(cls) -> "_Worker":
        """In a session of its own, so that Ctrl-C reaches only the server."""
        paths = filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")])
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "islands.service.worker"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            start_new_session=True,
        )
        return cls(process)

    async def do(self, job: Job, most_seconds: float) -> Reply:
        task, job.task, job.began = job.task, None, time.monotonic()
        guard = asyncio.create_task(self._guard(job, most_seconds))
        try:
            await self.send(task)
            while isinstance(message := await self.receive(), Advance):
                job.fraction, job.best = message.fraction, message.best or job.best
                job.plans += message.best is not None
            return Reply._make(message)
        except _ENDED:
            was_ours, self.is_spent = self.is_spent, True
            if was_ours and job.best:
                return Reply(200, job.best)
            cause = f"No plan was found within the limit of {most_seconds:g} s" if was_ours else ""
            cause = "It was cancelled before it had a plan" if job.is_cancelled else cause
            return Refusal(500, INTERNAL, cause or f"Its worker {await self._fate()}").reply
        finally:
            guard.cancel()

    async def _guard(self, job: Job, most_seconds: float) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(job.stopping.wait(), most_seconds)
        with suppress(*_ENDED):
            await self.send(messages.STOP)
            await asyncio.sleep(_SECONDS_TO_STOP)
            self.is_spent = True
            self.process.kill()

    async def _fate(self) -> str:
        code = await self.process.wait()
        return f"was killed by signal {-code}" if code < 0 else f"has crashed, with status {code}"

    async def send(self, message: object) -> None:
        assert self.process.stdin
        self.process.stdin.write(messages.framed(message))
        await self.process.stdin.drain()

    async def receive(self) -> Any:
        assert self.process.stdout
        read = self.process.stdout.readexactly
        return pickle.loads(await read(*LENGTH.unpack(await read(LENGTH.size))))

    async def end(self) -> None:
        with suppress(ProcessLookupError):
            self.process.kill()
        await self.process.communicate()
