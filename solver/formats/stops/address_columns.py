"""The columns of a stop list that give its addresses."""

from functools import lru_cache

from solver.formats.stops.headings import read_heading
from solver.formats.vocabulary import CELLS


@lru_cache(maxsize=1024)
def is_address(title: str) -> bool:
    """Or a part of one."""
    heading = read_heading(title)
    is_part = "address" in heading.roles or bool(CELLS["address"].intersection(heading.words))
    return is_part and CELLS["no_address"].isdisjoint(heading.words)
