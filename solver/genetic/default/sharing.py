"""Islands that improve different parts of one plan, so that more cores search deeper.

At each meeting, every island of a team puts the parts together, cuts the whole anew in the same
way as the others, and goes on with its own part. Where there are more islands than parts, several
try the same part, and the best of their tries is kept.
"""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from numpy.random import Generator

from solver.genetic.default.annealer import Annealer
from solver.genetic.default.context import CUSTOMERS_PER_PART, ROUTES_PER_PART, SearchContext
from solver.genetic.default.route_merge import best_of_both
from solver.genetic.individual import Individual
from solver.genetic.part import Districts, Indices
from solver.genetic.problem_data import ProblemData
from solver.search.network import distances_between
from solver.search.plan import ABSENT

MEETINGS_PER_PART = 4  # many parts cool badly, unless they are often cut anew


@dataclass(frozen=True)
class Contribution:
    part: Individual
    breakthrough: Individual | None  # a whole plan with a better fleet, or better subproblems
    ends_drafts: bool = False
    wants_short_cycles: bool = False
    has_short_cycles: bool = False  # an island may turn to them before it first gets a part


class SharedPlan:
    def __init__(self, context: SearchContext, annealer: Annealer) -> None:
        self._data, self._annealer, self._population = context.data, annealer, context.population
        self._context = context
        self.team_size, self.generation_seconds = context.team_size, context.generation_seconds
        self._whole: Individual | None = None
        self._draft: Individual | None = None  # what the parts make, while that is infeasible
        self._parts, self._is_dissolved = 1, False

    def contribution(self) -> Contribution:
        annealer, relaxation = self._annealer, self._annealer.relaxation
        best, part = self._population.incumbent, annealer.current()
        if not annealer.is_single:
            return Contribution(part, best, has_short_cycles=True)
        news: Individual | None
        if self._whole is None:
            news = best if best.fleet_rank < part.fleet_rank else part
        elif best.fleet_rank < self._whole.fleet_rank or annealer.has_cooled:
            news = best
        else:
            news = None if relaxation.fallback is self._whole else relaxation.fallback
        return Contribution(part, news, relaxation.is_over, annealer.wants_short_cycles)

    def merge(self, contributions: list[Contribution]) -> Individual:
        """Returns the best feasible plan."""
        candidates = [each.breakthrough for each in contributions if each.breakthrough]
        self._draft = None
        if self._whole is not None and not self._is_dissolved:
            candidates += self._join(self._whole, [each.part for each in contributions])
        best = min(candidates, key=lambda one: one.rank)
        if self._whole is not None:
            for other in (one for one in candidates if one is not best):
                best = best_of_both(self._context, best, other.genome)
            if any(each.ends_drafts for each in contributions):
                self._draft, self._annealer.relaxation.is_over = None, True
            elif best.fleet_rank < self._whole.fleet_rank:
                self._draft = None
        self._whole = replace(best, lineage=self._population.incumbent.lineage)
        self._is_dissolved |= contributions[0].wants_short_cycles
        self._is_dissolved |= any(each.has_short_cycles for each in contributions)
        return self._whole

    def hand_out(self, member: int, team: int, random: Generator) -> None:
        """Cut the merged plan into parts for `team` islands, and give ours to the annealer.

        `random` must be seeded alike on all islands of the team.
        """
        data, whole = self._data, self._whole
        assert whole is not None
        if self._is_dissolved:
            if self._annealer.is_single:
                self._annealer.turn_to_short_cycles(whole)
            return
        most = min(data.customers // CUSTOMERS_PER_PART, whole.vehicles // ROUTES_PER_PART)
        if generations := self._context.budget.generations:
            most = min(most, generations // MEETINGS_PER_PART)
        parts = self._parts = min(team, max(most, 2))
        districts = Districts(data, self._draft or whole)
        everyone = list(range(len(districts.customers)))
        chosen = _cut(data, districts.customers, everyone, parts, random)[member % parts]
        turn = (member + int(random.integers(parts))) % parts
        draft = self._draft.genome if self._draft else None
        self._annealer.take_over(whole, districts.part(chosen, turn, parts), draft)

    def _join(self, earlier: Individual, tries: list[Individual]) -> list[Individual]:
        """The best try at each part makes one plan, the second best another, and so on."""
        count = self._parts
        ranked = [sorted(tries[part::count], key=lambda one: one.rank) for part in range(count)]
        plans = []
        for parts in zip(*ranked, strict=False):
            genomes = (part.genome for part in parts)
            genome = reduce(lambda one, other: np.where(one == ABSENT, other, one), genomes)
            if joined := self._context.judged(genome, lineage=0):
                plans.append(joined)
            elif not plans:
                vehicles = sum(part.vehicles for part in parts)
                self._draft = replace(earlier, genome=genome, vehicles=vehicles)
                return [earlier]
        return plans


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
