"""A plan, and the objectives that rank plans."""

import math
from dataclasses import dataclass, field
from typing import Literal, get_args

Objective = Literal["fleet", "distance", "cost", "longest"]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
Routes = list[list[int]]
Rank = tuple[int, int, float]

# A plan's shortfall counts each stop left out once, and each point of its priority so many times
# that no number of stops outweighs it.
PRIORITY_WEIGHT = 2**20


def pays_costs(objective: str) -> bool:
    """Whether the vehicles' costs count, in place of their distance."""
    return objective in ("cost", "longest")


def rank(objective: Objective, shortfall: int, vehicles: int, cost: float) -> Rank:
    """Lower is better. Serving a customer comes before any saving."""
    return shortfall, vehicles if objective == "fleet" else 0, cost


@dataclass(frozen=True)
class Solution:
    """Routes of stop numbers, and the customers left out. A depot within a route is a reload.

    Optional stops and the spare members of groups are `skipped`, not `unserved`.
    """

    routes: Routes
    distance: float
    unserved: list[int]
    vehicle_numbers: list[int] = field(default_factory=list)  # by route; by default 1, 2, ...
    skipped: list[int] = field(default_factory=list)
    cost: float = math.nan  # by default the distance
    prizes: float = 0.0  # of the skipped stops
    lost_priority: int = 0  # of the unserved ones
    times: tuple[float, float] = field(default=(0.0, 0.0), compare=False)  # set-up, and duration
    late: dict[int, float] = field(default_factory=dict)  # by customer, of those served late
    late_cost: float = 0.0  # a part of `cost`
    days: tuple[float, ...] = field(default=(), compare=False)  # each route's duration
    unevenness: float | None = None  # what balance adds to the objective, if it is asked for

    def __post_init__(self) -> None:
        if len(self.vehicle_numbers) != len(self.routes):
            object.__setattr__(self, "vehicle_numbers", list(range(1, len(self.routes) + 1)))
        if math.isnan(self.cost):
            object.__setattr__(self, "cost", self.distance)

    @property
    def vehicles(self) -> int:
        return len(self.routes)

    @property
    def longest(self) -> float:
        return max(self.days, default=0.0)

    def rank(self, objective: Objective) -> Rank:
        shortfall = len(self.unserved) + PRIORITY_WEIGHT * self.lost_priority
        figure = self.longest if objective == "longest" else self._weighed(objective)
        if self.unevenness is not None and objective != "fleet":
            return shortfall, -self.vehicles, figure
        return rank(objective, shortfall, self.vehicles, figure)

    def standing(self, objective: Objective) -> tuple[float, ...]:
        """Its rank, and then what breaks a tie, without the digits that rounding has made."""
        shortfall, vehicles, cost = self.rank(objective)
        ties = self._weighed(objective), sum(self.late.values()), *self.times
        sums = (float(f"{each:.12g}") for each in (cost, *ties, self.distance))
        return shortfall, vehicles, *sums

    def _weighed(self, objective: Objective) -> float:
        unpaid = self.distance + self.prizes + self.late_cost
        return (self.cost if pays_costs(objective) else unpaid) + (self.unevenness or 0.0)
