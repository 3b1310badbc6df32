"""Warnings about input that can be used, but may not mean what we took it to."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_MOST_LISTED = 8

_warnings: ContextVar[list[str]] = ContextVar("warnings")


@contextmanager
def collecting() -> Iterator[list[str]]:
    """The warnings given within the block, in this thread."""
    found: list[str] = []
    token = _warnings.set(found)
    try:
        yield found
    finally:
        _warnings.reset(token)


def warn(message: str) -> None:
    _warnings.get([]).append(message)


def listing(things: Sequence[str], most: int = _MOST_LISTED) -> str:
    """As in "A, B and C", but cut short."""
    if len(things) > most:
        things = [*things[: most - 1], f"{len(things) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(things[:-1]), *things[-1:]]))
