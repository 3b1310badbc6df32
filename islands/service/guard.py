"""Who may call: by Host, Origin and token. And the log, which holds nothing that a caller sent."""

import ipaddress
import logging
import secrets
import time
from dataclasses import dataclass

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from islands.service.messages import INPUT, Refusal, Reply
from islands.service.screen.page import MODULES
from islands.service.terms import Access

_PUBLIC = "/", "/health", "/openapi.json", *MODULES  # to GET
_HEADERS = {"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
_METHODS = "GET", "HEAD", "POST", "DELETE", "OPTIONS"
_log = logging.getLogger("islands")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def response_of(reply: Reply | Refusal) -> Response:
    own, headers = (reply.reply, reply.headers) if isinstance(reply, Refusal) else (reply, None)
    return Response(own.body, own.status, {**_HEADERS, **(headers or {})}, own.media_type)


@dataclass
class Guard:
    app: ASGIApp
    access: Access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            refusal = self._refusal(scope, Headers(scope=scope))
            await (response_of(refusal) if refusal else self.app)(scope, receive, send)

    def _refusal(self, scope: Scope, headers: Headers) -> Refusal | None:
        access, host, origin = self.access, headers.get("host", ""), headers.get("origin")
        name, colon, port = host.rpartition(":")
        if access.is_local and not is_loopback(name if colon and port.isdecimal() else host):
            return Refusal(403, INPUT, "This Host is refused, as the server is for localhost alone")
        allowed = {f"http://{host}", f"https://{host}", *access.origins}
        if origin is not None and allowed.isdisjoint({origin, "*"}):
            cause = "This Origin is refused; start with --allow-origin to allow it"
            return Refusal(403, INPUT, cause)
        is_public = scope["method"] in ("GET", "HEAD") and scope["path"] in _PUBLIC
        if access.token and not is_public:
            scheme, _, rest = (given := headers.get("authorization", "")).partition(" ")
            if scheme.lower() == "bearer":  # The clients of openrouteservice send no scheme.
                given = rest
            if not secrets.compare_digest(given.encode("latin-1"), access.token.encode()):
                cause = "The token is missing or wrong; send it as Authorization: Bearer TOKEN"
                return Refusal(401, INPUT, cause, {"WWW-Authenticate": "Bearer"})
        return None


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
