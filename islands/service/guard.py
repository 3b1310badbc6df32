"""Who may call: by Host, Origin and token. And the log, which holds nothing that a caller sent."""

import ipaddress
import logging
import re
import secrets
import time
from dataclasses import dataclass
from itertools import product

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from islands.service.messages import INPUT, Refusal, Reply
from islands.service.screen.page import MODULES
from islands.service.terms import Access

_PUBLIC = "/", "/health", "/openapi.json", *MODULES  # to GET
ANSWERING = "/", "/optimization", "/vroom/v0"  # vroom-express's, and openrouteservice's clients'
_HEADERS = {"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
_METHODS = "GET", "HEAD", "POST", "DELETE", "OPTIONS"
_FOREIGN_ORIGIN = "This Origin is refused; start with --allow-origin to allow it"
_log = logging.getLogger("islands")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _without_port(host: str) -> str:
    return re.sub(r":\d+$", "", host).lower()


def response_of(reply: Reply | Refusal) -> Response:
    own, headers = (reply.reply, reply.headers) if isinstance(reply, Refusal) else (reply, None)
    return Response(own.body, own.status, {**_HEADERS, **(headers or {})}, own.media_type)


@dataclass
class Guard:
    app: ASGIApp
    access: Access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            prefix, path = self.access.prefix, scope["path"] + "/"
            # A proxy may have taken the prefix off. As in vroom-express, a last slash is optional.
            if path.startswith(f"{prefix}/") and path.rstrip("/") not in ANSWERING:
                path = path.removeprefix(prefix)
            scope.update(path="/" + path.strip("/"), state={"prefix": prefix})
            refusal = self._refusal(scope, Headers(scope=scope))
            await (response_of(refusal) if refusal else self.app)(scope, receive, send)

    def _refusal(self, scope: Scope, headers: Headers) -> Refusal | None:
        access, host, origin = self.access, headers.get("host", ""), headers.get("origin")
        is_named = _without_port(host) in map(_without_port, access.hosts)
        if access.is_local and not (is_named or is_loopback(_without_port(host))):
            return Refusal(403, INPUT, "This Host is refused; start with --allow-host to allow it")
        own = map("".join, product(("http://", "https://"), (host, *access.hosts)))
        if origin is not None and {*own, *access.origins}.isdisjoint({origin, "*"}):
            return Refusal(403, INPUT, _FOREIGN_ORIGIN)
        is_public = scope["method"] in ("GET", "HEAD") and scope["path"] in _PUBLIC
        if access.token and not is_public:
            scheme, _, rest = (given := headers.get("authorization", "")).partition(" ")
            if scheme.lower() == "bearer":  # The clients of openrouteservice send no scheme.
                given = rest
            if not secrets.compare_digest(given.encode("latin-1"), access.token.encode()):
                cause = "The token is missing or wrong; send it as Authorization: Bearer TOKEN"
                return Refusal(401, INPUT, cause, {"WWW-Authenticate": "Bearer"})
        return None


class Sharing(CORSMiddleware):
    """Starlette's own refusals are plain text."""

    def preflight_response(self, request_headers: Headers) -> Response:
        if (response := super().preflight_response(request_headers)).status_code == 200:
            return response
        is_known = self.is_allowed_origin(request_headers["origin"])
        cause = bytes(response.body).decode() if is_known else _FOREIGN_ORIGIN
        return response_of(Refusal(403, INPUT, cause))


@dataclass
class Log:
    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began = time.monotonic()

        async def noting(message: Message) -> None:
            if message["type"] == "http.response.start":
                method = scope["method"] if scope["method"] in _METHODS else "-"
                path, status = getattr(scope.get("route"), "path", "-"), message["status"]
                level = logging.DEBUG if method == "GET" and status < 400 else logging.INFO
                _log.log(level, "%s %s %d %.3f s", method, path, status, time.monotonic() - began)
            await send(message)

        await self.app(scope, receive, noting)
