"""The jobs that callers may come back for."""

import json
import time
from typing import Any

from islands.service.messages import INPUT, Refusal
from islands.service.pool import Job

KEPT_SECONDS, MOST_KEPT = 3600, 100  # of those that have ended


class Jobs:
    def __init__(self) -> None:
        self._by_id: dict[str, Job] = {}

    def add(self, job: Job) -> None:
        self._forget()
        self._by_id[job.id] = job

    def find(self, name: str) -> Job:
        self._forget()
        if name not in self._by_id:
            raise Refusal(404, INPUT, "There is no such job, or it has ended too long ago")
        return self._by_id[name]

    def _forget(self) -> None:
        ended = sorted((job.ended, name) for name, job in self._by_id.items() if job.ended)
        for at, (when, name) in enumerate(ended):
            if at < len(ended) - MOST_KEPT or time.monotonic() - when > KEPT_SECONDS:
                del self._by_id[name]


def state_of(job: Job) -> dict[str, Any]:
    seconds = (job.ended or time.monotonic()) - job.began if job.began else 0.0
    failure = job.reply if job.status == "failed" else None
    return {
        "id": job.id,
        "status": job.status,
        "progress": round(job.fraction, 3),
        "seconds": round(seconds, 3),
        "plans": job.plans,
        **(json.loads(failure.body) if failure else {}),
    }
