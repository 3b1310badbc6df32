"""A plan, and the objectives that rank plans."""

from dataclasses import dataclass
from typing import Literal, get_args

Objective = Literal["fleet", "distance"]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
Routes = list[list[int]]
Rank = tuple[int, int, float]


def rank(objective: Objective, unserved: int, vehicles: int, distance: float) -> Rank:
    """Lower is better. Serving a customer comes before any saving."""
    return unserved, vehicles if objective == "fleet" else 0, distance


@dataclass(frozen=True)
class Solution:
    """Routes of customer numbers, without the depot, and the customers left out of them."""

    routes: Routes
    distance: float
    unserved: list[int]

    @property
    def vehicles(self) -> int:
        return len(self.routes)

    def rank(self, objective: Objective) -> Rank:
        return rank(objective, len(self.unserved), self.vehicles, self.distance)
