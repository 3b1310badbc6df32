"""What passes between the server and a worker, and back to a caller."""

import json
import pickle
import struct
from collections.abc import Mapping
from typing import Any, NamedTuple

LENGTH = struct.Struct("!Q")  # before each message
STOP, READY = "stop", "ready"
INTERNAL, INPUT, ROUTING, TOO_LARGE = 1, 2, 3, 4  # vroom-express's codes
_RETRY_SECONDS = 2


class Task(NamedTuple):
    kind: str  # a key of `worker.WORK`
    body: bytes


class Reply(NamedTuple):
    status: int
    body: bytes
    media_type: str = "application/json"


class Advance(NamedTuple):
    """Of a search."""

    fraction: float
    best: bytes | None = None  # if it is new


class Refusal(Exception):
    def __init__(
        self, status: int, code: int, cause: str, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(cause)
        self.reply, self.headers = json_reply({"code": code, "error": cause}, status), headers


def too_large(cause: str) -> Refusal:
    return Refusal(413, TOO_LARGE, cause)


def unavailable(cause: str) -> Refusal:
    return Refusal(503, INTERNAL, cause, {"Retry-After": str(_RETRY_SECONDS)})


def json_reply(content: Any, status: int = 200) -> Reply:
    return Reply(status, json.dumps(content, allow_nan=False, separators=(",", ":")).encode())


def framed(message: object) -> bytes:
    """Only ever for our own processes, as it is a pickle."""
    content = pickle.dumps(message)
    return LENGTH.pack(len(content)) + content
