"""What any kind of file has been read into."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.model.definition.news import News
from solver.model.definition.problem import Problem
from solver.model.definition.source import Source
from solver.model.measures.units import Units

Fields = dict[str, Any]  # arguments for a `Problem`


@dataclass(frozen=True)
class Parsed:
    fields: Fields  # but for its matrices and its speed
    source: Source
    file_order: list[int]  # each stop's position among the file's rows
    speed: float | None
    left_out: Sequence[int] = ()  # the positions of cancelled orders, which `file_order` skips
    units: Units = field(default_factory=Units)
    fleet_as_read: Sequence[str] = ()
    fleet_source: str = ""  # what messages call the vehicle list
    tells_of_day: bool = False  # it would have news, if it were read during the day
    # Once the problem stands, this asks what is left to ask, and returns the news.
    conclude: Callable[[Problem], News] | None = None
