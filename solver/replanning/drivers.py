"""Who drives which route, among vehicles that the search doesn't tell apart."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from solver.model.definition.problem import Problem
from solver.model.solution import Routes
from solver.search.tables.kinds import alike_kinds


class Drivers:
    """As many stops as possible stay with the vehicle that had them in the `earlier` routes."""

    def __init__(self, problem: Problem, earlier: Mapping[int, list[int]]) -> None:
        self._roster, self._groups = problem.roster, alike_kinds(problem)
        self._group_of = {kind: at for at, group in enumerate(self._groups) for kind in group}
        self._driver_of = {
            stop: number
            for number, route in earlier.items()
            for stop in filter(problem.is_customer, route)
            if number <= problem.roster.size
        }

    def group_of(self, number: int) -> int:
        """That is its kind, to the search."""
        return self._group_of[self._roster.kind_of(number)]

    def numbers(self, routes: Routes, groups: Sequence[int]) -> list[int]:
        """A vehicle for each route, from its group."""
        chosen = self._best_match(routes, groups)
        taken = set(chosen.values())
        free = [self._free(group, taken) for group in self._groups]
        return [chosen.get(at) or next(free[group]) for at, group in enumerate(groups)]

    def _best_match(self, routes: Routes, groups: Sequence[int]) -> dict[int, int]:
        """Each route also has a column of its own, for going to no earlier driver."""
        earlier = self._driver_of
        pairs = Counter(
            (at, earlier[s]) for at, own in enumerate(routes) for s in own if s in earlier
        )
        shared = {pair: n for pair, n in pairs.items() if self.group_of(pair[1]) == groups[pair[0]]}
        if all(len(set(side)) == len(shared) for side in zip(*shared, strict=True)):
            return dict(shared.keys())
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import min_weight_full_bipartite_matching

        beyond = self._roster.size + 1
        shared |= {(at, beyond + at): 0 for at in range(len(routes))}
        weights = csr_matrix(([1 + n for n in shared.values()], tuple(zip(*shared, strict=True))))
        rows, columns = min_weight_full_bipartite_matching(weights, maximize=True)
        return {int(at): int(n) for at, n in zip(rows, columns, strict=True) if n < beyond}

    def _free(self, group: Sequence[int], taken: set[int]) -> Iterator[int]:
        return (n for kind in group for n in self._roster.numbers_of(kind) if n not in taken)
