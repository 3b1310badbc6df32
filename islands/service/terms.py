"""What a service is started with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from solver.formats.options import ReadOptions


@dataclass(frozen=True)
class Limits:
    body: int  # bytes
    tasks: int
    vehicles: int
    seconds: float  # of one search
    queue: int  # requests that wait for a worker


@dataclass(frozen=True)
class Access:
    is_local: bool  # it listens on loopback alone
    token: str | None = None
    origins: Sequence[str] = ()  # of other pages that may call it
    hosts: Sequence[str] = ()  # that a proxy passes on
    prefix: str = ""  # of its paths, as in "/vroom"


@dataclass(frozen=True, eq=False)
class Terms:
    """Those that its workers need."""

    limits: Limits
    reading: ReadOptions  # only of travel, and of plan mode
    geometry: bool = False  # without being asked
    roads: Mapping[tuple[str, str], int] = field(default_factory=dict)  # see `extract.RUNNING`
