"""Requests to the one server that the user has named."""

import base64
import json
import math
import re
import time
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import unquote, urlsplit

import numpy as np

from solver.errors import InputError, RoadError
from solver.model.measures.travel import Floats
from solver.text import shown

TRIES = 3
PAUSE_SECONDS = 0.5  # before the second try; it doubles
CONNECT_SECONDS, REPLY_SECONDS = 5.0, 30.0
_MOST_BYTES = 100_000_000
_TOO_LONG, _BUSY = (413, 414, 431), (408, 429)
USUAL_BLOCK = 100  # points each way in a table: OSRM's own limit
# At most, in a table's URL: "-179.123456,-89.123456;", its number as in "123;", and its radius.
BYTES_PER_POINT = 23 + 4 + 2
_SHORT_URL = 2_000  # bytes that any server takes


class Refusal(RoadError):
    """The server has understood, and says no. `code` is OSRM's."""

    code = ""


class Client:
    """It follows no redirection and uses no proxy, as either would be another server."""

    def __init__(
        self, url: str, patience: float = 1.0, block: int = USUAL_BLOCK, option: str = "--roads"
    ) -> None:
        """`patience` multiplies the time that a reply may take."""
        try:
            self._parts = parts = urlsplit(url)
            self._port, self._patience = parts.port, patience
        except ValueError as error:
            raise InputError(f"{option}: this is no URL: {error}") from None
        self.url, self.name, self.block = url, without_password(url), block
        is_plain = re.fullmatch(r"[!-~]*", url) and not parts.query
        if parts.scheme not in ("http", "https") or not parts.hostname or not is_plain:
            raise InputError(f"{option}: {self.name} should look like http://localhost:5000")

    def ask(self, service: str, profile: str, waypoints: Floats, query: str) -> dict[str, Any]:
        """`waypoints` are rows of latitude, longitude, and the most metres to a road."""
        places = ";".join(f"{east:.6f},{north:.6f}" for north, east, _ in waypoints.tolist())
        radii = [f"{radius:g}" if radius < math.inf else "" for radius in waypoints[:, 2].tolist()]
        query += "&generate_hints=false" + (f"&radiuses={';'.join(radii)}" if any(radii) else "")
        word = re.sub(r"[\W_]", "", profile)  # OSRM ignores it, but takes only letters and digits
        path = f"{self._parts.path.rstrip('/')}/{service}/v1/{word}/{places}?{query}"
        for attempt in range(TRIES):
            time.sleep(PAUSE_SECONDS * (2**attempt // 2))
            try:
                return self._understood(*self.get(path))
            except TimeoutError:
                cause = "no reply in time"
            except (OSError, HTTPException, _Passing) as error:
                # osrm-routed hangs up on a URL that is too long for it, without a word.
                if isinstance(error, ConnectionResetError) and attempt and len(path) > _SHORT_URL:
                    return self._understood(_TOO_LONG[0], b"")
                cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
        raise RoadError(f"{self.name}: {cause}, after {TRIES} tries")

    def get(self, path: str) -> tuple[int, bytes]:
        parts, deadline = self._parts, time.monotonic() + REPLY_SECONDS * self._patience
        kind = HTTPSConnection if parts.scheme == "https" else HTTPConnection
        connection = kind(parts.hostname or "", self._port, timeout=CONNECT_SECONDS)
        headers = {"User-Agent": "islands (a vehicle routing solver)"}
        if parts.username:
            secret = f"{unquote(parts.username)}:{unquote(parts.password or '')}".encode()
            headers["Authorization"] = f"Basic {base64.b64encode(secret).decode()}"
        try:
            connection.request("GET", path, headers=headers)
            connection.sock.settimeout(REPLY_SECONDS * self._patience)
            with connection.getresponse() as reply:
                body = bytearray()
                while block := reply.read1(1 << 20):
                    body += block
                    if time.monotonic() > deadline:
                        raise TimeoutError
                    if len(body) > _MOST_BYTES:
                        raise RoadError(f"{self.name}: its reply is over {_MOST_BYTES:,} bytes")
                return reply.status, bytes(body)
        finally:
            connection.close()

    def _understood(self, status: int, body: bytes) -> dict[str, Any]:
        if status >= 500 or status in _BUSY:
            raise _Passing(f"it answers with HTTP status {status}")
        try:
            reply = {"code": "TooBig"} if status in _TOO_LONG else json.loads(body)
        except (ValueError, RecursionError):
            reply = None
        if not isinstance(reply, dict) or "code" not in reply:
            if status == 200:
                raise _Passing("its reply is cut short, or is not OSRM's")
            hint = "is not followed; name that server" if status < 400 else "is not OSRM's"
            raise RoadError(f"{self.name}: its reply, of HTTP status {status}, {hint}")
        if reply["code"] != "Ok":
            said = f"{shown(str(reply['code']))}: {str(reply.get('message', ''))[:200]}"
            refusal = Refusal(f"{self.name}: OSRM answers {said}")
            refusal.code = str(reply["code"])
            raise refusal
        return reply


class _Passing(Exception):
    """A fault that another try may not meet."""


def as_waypoints(points: Floats, radius: float = math.inf) -> Floats:
    return np.column_stack([points, np.full(len(points), radius)])


def without_password(url: str) -> str:
    return re.sub(r"(?<=//)[^/]*@", "", url)
