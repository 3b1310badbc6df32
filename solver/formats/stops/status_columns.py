"""The columns that tell which rows of a stop list or a vehicle list are to be planned."""

import re
from collections.abc import Mapping

from solver.formats.cells.kinds import Kind
from solver.formats.cells.statuses import DONE, NO, YES, phrases, standing
from solver.formats.stops.columns import Column
from solver.formats.vocabulary import CELLS, STATUS_WORDS, squashed

STAMPS = Kind.DATE, Kind.CLOCK


def is_status(column: Column, meanings: Mapping[str, str]) -> bool:
    """A heading such as "State" must be borne out by the cells."""
    if _asks_for_ticks(column, meanings):
        is_worded = column.kind is Kind.TEXT and not column.is_flag  # or "Garage" heads places
        return any(_is_known(v, meanings) for v in column.values) if is_worded else column.is_flag
    if column.kind is not Kind.TEXT or column.is_flag:
        return False
    is_vague = not STATUS_WORDS["vague"].isdisjoint(column.heading.words)
    return is_headed_status(column) or (is_vague and leaves_out(column, meanings))


def is_headed_status(column: Column) -> bool:
    return any(word.endswith(tuple(STATUS_WORDS["heading"])) for word in column.heading.words)


def leaves_out(column: Column, meanings: Mapping[str, str]) -> bool:
    """Whether the words in some cell would."""
    return any(standing(text, meanings) in (NO, DONE) for text in set(column.texts))


def standings(column: Column, meanings: Mapping[str, str]) -> list[str]:
    """By row. A blank is planned, and so is a no under "Cancelled"."""
    has_ticks = _asks_for_ticks(column, meanings)
    ticked = standing(column.title, meanings) if has_ticks else YES

    said = set(map(_word, column.texts))
    is_x_a_cross = not said.isdisjoint(CELLS["yes"] - {"x"})  # beside a tick, it may mean no

    def of(text: str) -> str:
        word = _word(text)
        if column.kind in STAMPS and word not in CELLS["yes"]:  # "NULL" and "0000-00-00" are blanks
            return ticked if re.search("[1-9]", text) else YES
        if word == "x" and is_x_a_cross and ticked == YES:
            return ""
        # Among words, an X or an N/A could mean either.
        is_plain = has_ticks or column.is_flag or word not in STATUS_WORDS["unclear"]
        if is_plain and word in CELLS["yes"]:
            return ticked
        if is_plain and word in CELLS["no"]:
            return NO if ticked == YES else YES
        return standing(text, meanings) if text.strip("-–—") else YES

    known = {text: of(text) for text in set(column.texts)}
    return [known[text] for text in column.texts]


def _is_known(text: str, meanings: Mapping[str, str]) -> bool:
    return _word(text) in CELLS["yes"] | CELLS["no"] or bool(standing(text, meanings))


def _word(text: str) -> str:
    """Or a sign such as ✓, without the mark that makes it an emoji."""
    return squashed(text) or text.rstrip("\ufe0f")


def _asks_for_ticks(column: Column, meanings: Mapping[str, str]) -> bool:
    """As "Active" and "Is cancelled" do, unlike "Delivered pallets" and "Confirmed"."""
    return phrases(column.title, meanings) in ([YES], [NO], [DONE], ["not", YES])
