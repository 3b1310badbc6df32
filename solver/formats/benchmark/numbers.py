"""Lines of numbers, of which all the benchmark formats are made."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any

import numpy as np

from solver.errors import StopError
from solver.model.definition.problem import Problem
from solver.model.measures.travel import Floats
from solver.text import ParseError, shown

Line = tuple[int, str]  # its number and its text

_DECIMAL_COMMA = re.compile(r"[+-]?\d+,(?!\d{3}$)\d+")


def numbered_lines(text: str) -> list[Line]:
    """Without blank lines and `#` comments."""
    stripped = enumerate((line.strip() for line in text.split("\n")), start=1)
    return [(number, line) for number, line in stripped if line and not line.startswith("#")]


def number(token: str, line: int, what: str) -> float:
    try:
        value = float(token)
    except ValueError:
        value = float(token.replace(",", ".")) if _DECIMAL_COMMA.fullmatch(token) else math.nan
    if math.isnan(value) or "_" in token:
        raise ParseError(line, f"{what} {shown(token)} is not a number")
    return value


def count(token: str, line: int, what: str, least: int = 1) -> int:
    value = number(token, line, what)
    if not value.is_integer() or value < least:
        raise ParseError(line, f"{what} {shown(token)} is not a whole number of at least {least}")
    return int(value)


def positive(token: str, line: int, what: str) -> float:
    if (value := number(token, line, what)) <= 0:
        raise ParseError(line, f"{what} {shown(token)} must be above 0")
    return value


def row(line: Line, names: Sequence[str]) -> list[float]:
    place, tokens = line[0], line[1].split()
    if len(tokens) != len(names):
        expected = f"{len(names)} values ({', '.join(names)})"
        raise ParseError(place, f"expected {expected}, found {len(tokens)}")
    return [number(token, place, name) for token, name in zip(tokens, names, strict=True)]


def stream(lines: Sequence[Line], what: str) -> Floats:
    """All the numbers in some lines, wrapped in any way."""
    with suppress(ValueError):
        tokens = chain.from_iterable(text.split() for _, text in lines)
        if not np.isnan(values := np.fromiter(map(float, tokens), float)).any():
            return values
    # The slow way knows decimal commas, and names the line.
    return np.fromiter((number(t, at, what) for at, text in lines for t in text.split()), float)


def in_number_order(lines: Sequence[Line], what: str, first: int) -> list[Line]:
    """Sort lines by the numbers that they begin with, which must count up from `first`."""
    found: dict[int, Line] = {}
    numbers = range(first, first + len(lines))
    for place, text in lines:
        own = count(text.split()[0], place, what, first)
        if own not in numbers:
            raise ParseError(place, f"{what} {own} is beyond the {len(lines)} that there are")
        if own in found:
            raise ParseError(place, f"duplicate {what} {own}, also on line {found[own][0]}")
        found[own] = place, text
    return [found[own] for own in numbers]


def problem_of(lines: Sequence[Line], table: Floats, **fields: Any) -> Problem:
    """`table` has a row for each line: x, y, demand, ready, due and service."""
    columns = dict(zip(("demand", "ready", "due", "service"), table.T[2:], strict=True))
    with placing([place for place, _ in lines]):
        return Problem(coordinates=table[:, :2], **columns | fields)


@contextmanager
def placing(places: Sequence[int | str]) -> Iterator[None]:
    """Turn a complaint about a stop into one about the line that it came from."""
    try:
        yield
    except StopError as error:
        raise ParseError(places[error.stop], error.cause) from None
