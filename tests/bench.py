"""The kernels, set up for a plain problem."""

import numpy as np
import pytest

from solver.compiler.kernels import new_record
from solver.model.checking.checker import check
from solver.search import network as networks
from solver.search.construction import complete
from solver.search.default.annealing import WALK
from solver.search.genomes import genome_of, routes_of
from solver.search.plan import ABSENT, new_plan


class Bench:
    def __init__(self, problem, seed):
        self.problem, self.network = problem, networks.build_network(problem)
        self.plan = new_plan(self.network, seed, fleet_first=seed % 2)
        self.kernel_arguments, self.walk = (self.network, self.plan), new_record(WALK)
        self.max_vehicles = min(problem.vehicles or problem.customers, problem.customers)
        self.empty = genome_of([], problem.customers)

    def construct(self):
        complete(*self.kernel_arguments, self.empty, self.max_vehicles)
        return self.verified()

    def temperature(self, wander=False):
        walk = self.walk
        walk.mean_removed, walk.longest_string, walk.reach = 6, 5, 20
        walk.tail_exchange, walk.price_step = 0.75, 0.02
        walk.temperature, walk.cooling, walk.wander = self.network.spacing, 0.99, wander
        self.plan.state.lateness_price, self.plan.state.overload_price = 1, 20

    def verified(self):
        genome, state = self.plan.kept.copy(), self.plan.state
        absent = np.flatnonzero(genome == ABSENT)[1:].tolist()
        verdict = check(self.problem, routes_of(genome), absent)
        assert verdict.violations == []
        assert (state.kept_vehicles, state.kept_shortfall) == (verdict.vehicles, len(absent))
        assert state.kept_cost == pytest.approx(verdict.distance, abs=1e-7)
        return genome
