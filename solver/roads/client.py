"""Requests to the one OSRM server that the user has named."""

import base64
import json
import re
import time
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import unquote, urlsplit

from solver.errors import InputError, RoadError
from solver.formats.text import shown
from solver.model.travel import Floats

TRIES = 3
PAUSE_SECONDS = 0.5  # before the second try; it doubles
CONNECT_SECONDS, REPLY_SECONDS = 5.0, 30.0
_MOST_BYTES = 100_000_000
_TOO_LONG, _BUSY = (413, 414, 431), (408, 429)


class Refusal(RoadError):
    """The server has understood, and says no. `code` is OSRM's."""

    code = ""


class Client:
    """It follows no redirection and uses no proxy, as either would be another server."""

    def __init__(self, url: str, patience: float = 1.0) -> None:
        """`patience` multiplies the time that a reply may take."""
        try:
            self._parts = parts = urlsplit(url)
            self._port, self._patience = parts.port, patience
        except ValueError as error:
            raise InputError(f"--roads: this is no URL: {error}") from None
        self.url, self.name = url, without_password(url)
        is_plain = re.fullmatch(r"[!-~]*", url) and not parts.query
        if parts.scheme not in ("http", "https") or not parts.hostname or not is_plain:
            raise InputError(f"--roads: {self.name} should look like http://localhost:5000")

    def ask(self, service: str, profile: str, points: Floats, query: str) -> dict[str, Any]:
        """`points` are rows of latitude and longitude."""
        places = ";".join(f"{east:.6f},{north:.6f}" for north, east in points.tolist())
        path = f"{self._parts.path.rstrip('/')}/{service}/v1/{profile}/{places}?{query}"
        for attempt in range(TRIES):
            time.sleep(PAUSE_SECONDS * (2**attempt // 2))
            try:
                return self._understood(*self._get(path))
            except TimeoutError:
                cause = "no reply in time"
            except (OSError, HTTPException, _Passing) as error:
                cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
        raise RoadError(f"{self.name}: {cause}, after {TRIES} tries")

    def _get(self, path: str) -> tuple[int, bytes]:
        parts, deadline = self._parts, time.monotonic() + REPLY_SECONDS * self._patience
        kind = HTTPSConnection if parts.scheme == "https" else HTTPConnection
        connection = kind(parts.hostname or "", self._port, timeout=CONNECT_SECONDS)
        headers = {"User-Agent": "islands"}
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


def without_password(url: str) -> str:
    return re.sub(r"(?<=//)[^/]*@", "", url)
