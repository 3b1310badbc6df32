"""What only the reader of a problem knows. No plan depends on it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, eq=False)
class Source:
    """A problem that a program has built has the defaults."""

    as_read: tuple[str, ...] = ()  # what was taken from where
    warnings: tuple[str, ...] = ()
    is_benchmark: bool = False  # or else it is a user's own, whose plan is shown in their terms
    request: Any = None  # the `Request`, if it was VROOM's
    roads: Any = None  # the `Roads` that gave its matrices
    has_straight_lines: bool = False  # it has latitudes, and neither roads nor matrices
    placements: Mapping[int, Any] = field(default_factory=dict)  # of the stops given by address
    # By list, the field that each heading gives, and the place of each stop or kind of vehicle.
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    rows: Mapping[str, Sequence[str]] = field(default_factory=dict)
    ids: Sequence[Any] = ()  # by stop, as a frame or a program's records had them
    library: str = ""  # of such a frame
    identity: Literal["id", "name", "place"] = "id"  # by which an order is known
    reference: str = ""  # the title of the note that has the order numbers, if any has
    restored: Mapping[str, Any] = field(default_factory=dict)  # by id, each `Order` without a row
    cancelled: frozenset[str] = frozenset()  # what the rows that were left out are called, folded
    during_day: Callable[[], Any] | None = None  # reads the lists again, with their news
    with_days: Callable[..., Any] | None = None  # the same for a week, with these further days
