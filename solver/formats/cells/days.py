"""Days in a cell: dates and weekdays, alone, listed or as ranges."""

import re
from datetime import date
from typing import NamedTuple

from solver.formats.cells.dates import WrittenDate, leading_date
from solver.formats.vocabulary import DAY_WORDS, WEEKDAYS_OF, squashed

_TOKEN = re.compile(r"\.\.+|[^\W\d_]+\.?|[-–—,;/&+|]|T?00:00(:00)?")
_LONGEST = 1_000  # characters


class Days(NamedTuple):
    """With neither, any day."""

    spans: tuple[tuple[WrittenDate, WrittenDate], ...] = ()  # the first and the last of each
    weekdays: frozenset[int] = frozenset()  # Monday is 0

    @property
    def dates(self) -> list[WrittenDate]:
        return [end for span in self.spans for end in span]

    def holds(self, day: date, order: str) -> bool:
        """`order` is "dmy" or "mdy"."""
        is_dated = any(getattr(a, order) <= day <= getattr(b, order) for a, b in self.spans)
        return is_dated or day.weekday() in self.weekdays or self == Days()


def read_days(text: str) -> Days | None:
    """None if the text is something else."""
    spans, weekdays = list[tuple[WrittenDate, WrittenDate]](), set[int]()
    last: WrittenDate | int | None = None
    is_range = False
    if (tokens := _tokens(text.strip("-–— "))) is None:
        return None
    for token in tokens:
        if isinstance(token, WrittenDate) and isinstance(last, WrittenDate) and is_range:
            spans[-1] = last, token
        elif isinstance(token, int) and isinstance(last, int) and is_range:
            weekdays.update((last + step) % 7 for step in range((token - last) % 7 + 1))
        elif is_range or (token == "through" and last is None):
            return None
        elif isinstance(token, WrittenDate):
            spans.append((token, token))
        elif isinstance(token, int):
            weekdays.add(token)
        last, is_range = last if isinstance(token, str) else token, token == "through"
    is_empty = bool(text.strip("-–— ")) and not (spans or weekdays)
    return None if is_range or is_empty else Days(tuple(spans), frozenset(weekdays))


def _tokens(text: str) -> list[WrittenDate | int | str] | None:
    found: list[WrittenDate | int | str] = []
    while (text := text.lstrip()) and len(text) <= _LONGEST:
        token = _TOKEN.match(text)
        word = token and (squashed(token[0]) or token[0])
        is_link = word in DAY_WORDS["through"] | DAY_WORDS["besides"]
        written, rest = (None, text) if is_link else leading_date(text)
        if written:
            found.append(written)
        elif not (token and word):
            return None
        elif word in WEEKDAYS_OF:
            found += map(int, WEEKDAYS_OF[word].split())
        elif word in DAY_WORDS["through"] or word[0] in ".-–—":
            found += [] if text[1:].startswith("feira") else ["through"]
        elif token[0][0].isalpha() and not is_link and not token[0].startswith("T00"):
            return None
        text = rest if written or not token else text[token.end() :]
    return None if text else found
