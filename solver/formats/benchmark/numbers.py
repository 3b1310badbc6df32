"""Numbers in the whitespace-separated benchmark formats."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from solver.errors import StopError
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
        value = float(token.replace(",", ".") if _DECIMAL_COMMA.fullmatch(token) else token)
    except ValueError:
        value = math.nan
    if math.isnan(value) or "_" in token:
        raise ParseError(line, f"{what} {shown(token)} is not a number")
    return value


def count(token: str, line: int, what: str, least: int = 1) -> int:
    value = number(token, line, what)
    if not value.is_integer() or value < least:
        raise ParseError(line, f"{what} {shown(token)} is not a whole number of at least {least}")
    return int(value)


def row(line: Line, names: Sequence[str]) -> list[float]:
    place, tokens = line[0], line[1].split()
    if len(tokens) != len(names):
        expected = f"{len(names)} values ({', '.join(names)})"
        raise ParseError(place, f"expected {expected}, found {len(tokens)}")
    return [number(token, place, name) for token, name in zip(tokens, names, strict=True)]


def stream(lines: Sequence[Line], what: str) -> Floats:
    """All the numbers in some lines, wrapped in any way."""
    blocks, block = [np.zeros(0)], []
    for index, (_, text) in enumerate(lines):
        block += text.split()
        if len(block) > 50_000 or index == len(lines) - 1:
            try:
                blocks.append(np.array(block, dtype=np.float64))
            except ValueError:
                break
            block = []
    values = np.concatenate(blocks)
    if block or np.isnan(values).any():  # the slow way knows decimal commas, and names the line
        return np.fromiter((number(t, at, what) for at, text in lines for t in text.split()), float)
    return values


@contextmanager
def placing(places: Sequence[int | str]) -> Iterator[None]:
    """Turn a complaint about a stop into one about the line that it came from."""
    try:
        yield
    except StopError as error:
        raise ParseError(places[error.stop], error.cause) from None
