"""Standard output and error, which may be full or closed."""

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO


class Output:
    """After a failure it drops all text, so that the job can still save its results.

    Only a pipe whose reader has left raises an error, since nobody wants the rest.
    """

    def __init__(self, stream: TextIO | None, tell: Callable[[str], None] = lambda _: None) -> None:
        self._is_closed, self._tell = stream is None, tell
        self._stream = stream or Path(os.devnull).open("w")  # noqa: SIM115
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._guarded():
            if self._is_closed and text:
                raise OSError(errno.EBADF, "it is closed")
            self._stream.write(text)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        self.write("".join(lines))

    def flush(self) -> None:
        with self._guarded():
            self._stream.flush()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._is_closed, self.failure = False, error
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if isinstance(error, BrokenPipeError):
                raise
            self._tell(f"can't write to standard output: {error.strerror}")
