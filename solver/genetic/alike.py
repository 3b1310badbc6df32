"""Between a problem's kinds of vehicle and the search's, in which those that are alike are one."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from solver.model.definition.problem import Problem
from solver.model.solution import Routes
from solver.search.tables.kinds import alike_kinds


class AlikeKinds:
    """`start` has a route for each vehicle in turn. Its stops keep their kind where they can."""

    def __init__(self, problem: Problem, start: Routes) -> None:
        self._groups, self._counts = alike_kinds(problem), problem.roster.counts
        self._group_of = {kind: at for at, group in enumerate(self._groups) for kind in group}
        given = [problem.roster.kind_of(at + 1) for at in range(len(start))]
        self.of_start = [self._group_of[kind] for kind in given]
        self._earlier = {
            stop: kind
            for route, kind in zip(start, given, strict=True)
            for stop in route
            if stop not in problem.depots
        }

    def in_problem(self, routes: Routes, kinds: Sequence[int]) -> list[int]:
        """The problem's kind for each route, given the search's."""
        free, chosen, earlier = list(self._counts), dict[int, int](), self._earlier
        kept = Counter(
            (at, earlier[s]) for at, row in enumerate(routes) for s in row if s in earlier
        )
        others = ((at, kind) for at, group in enumerate(kinds) for kind in self._groups[group])
        for at, kind in chain((pair for pair, _ in kept.most_common()), others):
            if at not in chosen and free[kind] and self._group_of[kind] == kinds[at]:
                chosen[at], free[kind] = kind, free[kind] - 1
        return [chosen[at] for at in range(len(routes))]
