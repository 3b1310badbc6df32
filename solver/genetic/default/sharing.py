"""Islands that improve different parts of one plan, so that more cores search deeper.

At each meeting, every island of a team puts the parts together, cuts the whole anew in the same
way as the others, and goes on with its own part. Where there are more islands than parts, several
try the same part, and the best of their tries is kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator

from solver.genetic.default.annealer import Annealer
from solver.genetic.default.context import SearchContext
from solver.genetic.default.route_merge import best_of_both
from solver.genetic.individual import Individual
from solver.genetic.problem_data import ProblemData
from solver.model.solution import Routes, rank
from solver.search.genomes import genome_of, routes_of
from solver.search.plan import Plan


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

    def contribution(self) -> Contribution:
        best, part = self._population.incumbent, self._annealer.current()
        if self._whole is None:
            return Contribution(part, best if best.fleet_rank < part.fleet_rank else part)
        is_news = best.fleet_rank < self._whole.fleet_rank or self._annealer.has_cooled
        return Contribution(part, best if is_news else None)

    def merge(self, contributions: list[Contribution]) -> Individual:
        candidates = [each.breakthrough for each in contributions if each.breakthrough]
        if self._whole is not None:
            tries, parts = [each.part for each in contributions], self._parts(len(contributions))
            ranked = [sorted(tries[part::parts], key=lambda one: one.rank) for part in range(parts)]
            candidates += map(self._joined, zip(*ranked, strict=False))
        best = min(candidates, key=lambda one: one.rank)
        if self._whole is not None:
            for other in (one for one in candidates if one is not best):
                best = best_of_both(self._context, self._plan, best, other.genome)
        self._whole = replace(best, lineage=self._population.incumbent.lineage)
        return self._whole

    def hand_out(self, member: int, team: int, random: Generator) -> None:
        """Cut the merged plan into parts for `team` islands, and give ours to the annealer.

        `random` must be seeded alike on all islands of the team.
        """
        data, whole, parts = self._data, self._whole, self._parts(team)
        assert whole is not None
        routes = _cut(data, routes_of(whole.genome), parts, random)[member % parts]
        spare = data.fleet_for(whole.vehicles, whole.unserved) - whole.vehicles
        turn = (member + int(random.integers(parts))) % parts
        fleet = len(routes) + spare // parts + (turn < spare % parts)
        self._annealer.take_over(whole, genome_of(routes, data.customers), fleet)

    def _parts(self, team: int) -> int:
        return min(team, self._context.most_parts)

    @cached_property
    def _plan(self) -> Plan:
        return self._context.new_plan()

    def _joined(self, parts: Sequence[Individual]) -> Individual:
        genome = np.max([part.genome for part in parts], axis=0)  # ABSENT is the least value
        vehicles, unserved = sum(part.vehicles for part in parts), int((genome[1:] < 0).sum())
        cost = sum(part.cost for part in parts)
        ranked = rank(self._data.objective, unserved, vehicles, cost)
        return Individual(genome, vehicles, ranked, lineage=0)


def _cut(data: ProblemData, routes: Routes, parts: int, random: Generator) -> list[Routes]:
    """Halve again and again, by which of two random customers a route is nearer to."""
    if parts == 1 or len(routes) < 2:
        return [routes] + [[] for _ in range(parts - 1)]
    one, other = (routes[index] for index in random.choice(len(routes), 2, replace=False))
    poles = np.array([[random.choice(one)], [random.choice(other)]])
    leaning = np.subtract(*data.distances(poles, np.arange(data.customers + 1)))
    routes = sorted(routes, key=lambda route: float(leaning[route].sum()) / len(route))
    served = np.cumsum([len(route) for route in routes])
    middle = 1 + int(np.argmin(np.abs(served - served[-1] * (parts // 2) / parts)))
    first = _cut(data, routes[:middle], parts // 2, random)
    return first + _cut(data, routes[middle:], parts - parts // 2, random)
