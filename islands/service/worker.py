"""A process that does one task after another. It ends when the server does, however that ends."""

import gc
import json
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from functools import partial
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO

from islands.parallel.transport import describe
from islands.service import messages
from islands.service.messages import LENGTH, Refusal, Reply, Task, framed
from islands.service.screen import desk, downloads, opening
from islands.service.solving import Work, answer
from islands.service.terms import Terms
from islands.signals import Interrupted
from solver.errors import InputError, LimitError, RoadError
from solver.roads import extract
from solver.search.warm_up import warm_up

WORK: dict[str, Callable[[bytes, Work], Reply]] = {
    "answer": partial(answer, is_job=False),
    "job": partial(answer, is_job=True),
    "open stops": partial(opening.opened, "stops"),
    "open vehicles": partial(opening.opened, "vehicles"),
    "read": desk.read,
    "check": desk.check,
    "openings": desk.openings,
    "plan": desk.plan,
    **{name: partial(downloads.download, name) for name in downloads.MEDIA_TYPES},
}
_IMPORTED_WHEN_NEEDED = "scipy.optimize", "scipy.sparse.csgraph", "scipy.spatial"
_REHEARSAL = {
    "vehicles": [{"id": 1, "start_index": 0, "time_window": [0, 99], "breaks": [{"id": 1}]}],
    "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 0}],
    "matrix": [[0, 1], [1, 0]],
}


def main() -> None:
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not spoil a message

    def send(message: object) -> None:
        outbox.write(framed(message))
        outbox.flush()

    terms, searches = _receive(inbox)
    extract.RUNNING.update(terms.roads)
    tasks = SimpleQueue[tuple[Task, Work]]()
    threading.Thread(target=_listen, args=[inbox, tasks, terms, send], daemon=True).start()
    if searches:
        for name in _IMPORTED_WHEN_NEEDED:
            import_module(name)
        warm_up("plain")
        warm_up("general")
        answer(json.dumps(_REHEARSAL).encode(), Work(terms), is_job=False)
    gc.freeze()
    send(messages.READY)
    while True:
        send(_reply(*tasks.get()))


def _receive(inbox: BinaryIO) -> Any:
    try:
        return pickle.loads(inbox.read(*LENGTH.unpack(inbox.read(LENGTH.size))))
    except Exception:
        os._exit(0)


def _listen(
    inbox: BinaryIO,
    tasks: "SimpleQueue[tuple[Task, Work]]",
    terms: Terms,
    send: Callable[[object], None],
) -> None:
    work = Work(terms)
    while True:
        if isinstance(message := _receive(inbox), Task):
            tasks.put((message, work := Work(terms, tell=send)))
        else:
            work.signals.caught = signal.SIGTERM


def _reply(task: Task, work: Work) -> Reply:
    """The log is told where a fault was, but not its words, which may quote an address."""
    try:
        return WORK[task.kind](task.body, work)
    except Refusal as refusal:
        return refusal.reply
    except RoadError as error:
        return Refusal(500, messages.ROUTING, str(error)).reply
    except LimitError as error:
        return messages.too_large(str(error)).reply
    except InputError as error:
        return Refusal(400, messages.INPUT, str(error)).reply
    except Interrupted:
        return Refusal(503, messages.INTERNAL, "It was stopped before it had a plan").reply
    except MemoryError:
        return messages.too_large("There is not enough memory for this request").reply
    except Exception as error:
        frames = "".join(traceback.format_tb(error.__traceback__))
        print(f"islands: {type(error).__name__} in a worker\n{frames}", file=sys.stderr)
        return Refusal(500, messages.INTERNAL, describe(error)).reply


if __name__ == "__main__":
    main()
