"""Islands that improve different parts of one plan, so that more cores search deeper.

At each meeting, every island of a team puts the parts together, cuts the whole anew in the same
way as the others, and goes on with its own part. Where there are more islands than parts, several
try the same part, and the best of their tries is kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from numpy.random import Generator

from solver.genetic.default.annealer import Annealer
from solver.genetic.default.context import SearchContext
from solver.genetic.default.route_merge import best_of_both
from solver.genetic.individual import Individual
from solver.genetic.part import Districts, Indices
from solver.genetic.problem_data import ProblemData
from solver.search.network import distances_between
from solver.search.plan import ABSENT

CUSTOMERS_PER_PART, ROUTES_PER_PART = 120, 6  # smaller parts cool badly,
MEETINGS_PER_PART = 4  # and so do many, unless they are often cut anew


@dataclass(frozen=True)
class Contribution:
    part: Individual
    breakthrough: Individual | None  # a whole plan with a better fleet, or better subproblems


class SharedPlan:
    def __init__(self, context: SearchContext, annealer: Annealer) -> None:
        self._data, self._annealer, self._population = context.data, annealer, context.population
        self._context = context
        self.team_size, self.generation_seconds = context.team_size, context.generation_seconds
        self._whole: Individual | None = None
        self._parts = 1

    def contribution(self) -> Contribution:
        best, part = self._population.incumbent, self._annealer.current()
        if self._whole is None:
            return Contribution(part, best if best.fleet_rank < part.fleet_rank else part)
        is_news = best.fleet_rank < self._whole.fleet_rank or self._annealer.has_cooled
        return Contribution(part, best if is_news else None)

    def merge(self, contributions: list[Contribution]) -> Individual:
        candidates = [each.breakthrough for each in contributions if each.breakthrough]
        if self._whole is not None:
            tries, parts = [each.part for each in contributions], self._parts
            ranked = [sorted(tries[part::parts], key=lambda one: one.rank) for part in range(parts)]
            candidates += filter(None, map(self._joined, zip(*ranked, strict=False)))
        best = min(candidates, key=lambda one: one.rank)
        if self._whole is not None:
            for other in (one for one in candidates if one is not best):
                best = best_of_both(self._context, best, other.genome)
        self._whole = replace(best, lineage=self._population.incumbent.lineage)
        return self._whole

    def hand_out(self, member: int, team: int, random: Generator) -> None:
        """Cut the merged plan into parts for `team` islands, and give ours to the annealer.

        `random` must be seeded alike on all islands of the team.
        """
        data, whole = self._data, self._whole
        assert whole is not None
        most = min(data.customers // CUSTOMERS_PER_PART, whole.vehicles // ROUTES_PER_PART)
        if generations := self._context.budget.generations:
            most = min(most, generations // MEETINGS_PER_PART)
        parts = self._parts = min(team, max(most, 2))
        districts = Districts(data, whole)
        everyone = list(range(len(districts.customers)))
        chosen = _cut(data, districts.customers, everyone, parts, random)[member % parts]
        turn = (member + int(random.integers(parts))) % parts
        self._annealer.take_over(whole, districts.part(chosen, turn, parts))

    def _joined(self, parts: Sequence[Individual]) -> Individual | None:
        genome = reduce(
            lambda one, other: np.where(one == ABSENT, other, one), (p.genome for p in parts)
        )
        return self._context.judged(genome, lineage=0)


def _cut(
    data: ProblemData, districts: list[Indices], chosen: list[int], parts: int, random: Generator
) -> list[list[int]]:
    """Halve again and again, by which of two random customers a district is nearer to."""
    if parts == 1 or len(chosen) < 2:
        return [chosen] + [[] for _ in range(parts - 1)]
    one, other = (districts[index] for index in random.choice(chosen, 2, replace=False))
    poles = np.array([[random.choice(one)], [random.choice(other)]])
    leaning = np.subtract(*distances_between(data.network, poles, np.arange(data.customers + 1)))
    chosen = sorted(chosen, key=lambda at: float(leaning[districts[at]].sum()) / len(districts[at]))
    sizes = np.cumsum([len(districts[at]) for at in chosen])
    middle = 1 + int(np.argmin(np.abs(sizes - sizes[-1] * (parts // 2) / parts)))
    first = _cut(data, districts, chosen[:middle], parts // 2, random)
    return first + _cut(data, districts, chosen[middle:], parts - parts // 2, random)
