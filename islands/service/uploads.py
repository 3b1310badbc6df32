"""Bodies on their way in, which are bounded in size, in time and in the memory of all together."""

import asyncio
import gzip
import io
import zlib

from starlette.requests import Request

from islands.service.messages import INPUT, Refusal, too_large, unavailable

SECONDS_TO_SEND = 60
MOST_AT_ONCE = 16  # in bodies of the largest size
_ENCODINGS = "identity", "gzip", "x-gzip", "deflate"


class Uploads:
    def __init__(self, most_bytes: int) -> None:
        self._most = most_bytes
        self._coming: dict[asyncio.Timeout, bytearray] = {}  # the longest silent first
        self._unpacking = asyncio.Lock()

    async def body_of(self, request: Request) -> bytes:
        encoding = request.headers.get("content-encoding", "").lower() or "identity"
        if encoding not in _ENCODINGS:
            raise Refusal(415, INPUT, "This Content-Encoding is unknown; send gzip or deflate")
        self._require_size(int(request.headers.get("content-length", 0)))
        patience, body = asyncio.timeout(SECONDS_TO_SEND), bytearray()
        self._coming[patience] = body
        try:
            async with patience:
                async for block in request.stream():
                    body += block
                    self._require_size(len(body))
                    self._make_room(patience)
                if encoding != "identity":
                    async with self._unpacking:
                        body[:] = await asyncio.to_thread(self._unpacked, bytes(body), encoding)
                    self._require_size(len(body))
                return bytes(body)
        except TimeoutError:
            if patience not in self._coming:
                raise unavailable("Too many bodies are on their way at once") from None
            raise Refusal(408, INPUT, f"The body did not come within {SECONDS_TO_SEND} s") from None
        finally:
            self._coming.pop(patience, None)
            body.clear()  # An error's traceback may keep this frame for long.

    def _make_room(self, latest: asyncio.Timeout) -> None:
        """Those that have stalled give way, so that they can't keep others out."""
        if latest in self._coming:
            self._coming[latest] = self._coming.pop(latest)
        while sum(map(len, self._coming.values())) > MOST_AT_ONCE * self._most:
            del self._coming[stalled := next(iter(self._coming))]
            if not stalled.expired():
                stalled.reschedule(0)

    def _unpacked(self, packed: bytes, encoding: str) -> bytes:
        """No further than a byte beyond the limit."""
        try:
            if encoding == "deflate":
                return zlib.decompressobj().decompress(packed, self._most + 1)
            return gzip.GzipFile(fileobj=io.BytesIO(packed)).read(self._most + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise Refusal(400, INPUT, f"The body can't be unpacked: {error}") from None

    def _require_size(self, size: int) -> None:
        if size > self._most:
            raise too_large(f"The body is too large, maximum is set to {self._most} bytes")
