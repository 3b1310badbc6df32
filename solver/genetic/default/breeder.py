"""Crossover and mutation, each followed by a short annealing of the region that changed."""

import math

import numpy as np

from solver.genetic.default.workshop import Workshop
from solver.genetic.individual import Individual, kept_individual
from solver.search.default.annealing import anneal
from solver.search.default.edge_assembly import assemble_edges
from solver.search.default.repair import load_child
from solver.search.default.route_graft import graft_routes
from solver.search.plan import ABSENT, Genome

MOST_CHAINS = 8
MOST_GRAFTED_ROUTES = 6
MUTATION_RUINS = 2
FEWER_VEHICLES_SHARE = 0.1  # of mutations

# A child's annealing.
LEAST_STEPS = 20
STEPS_PER_SEED = 7
HEAT = 0.25  # falls to a fifth
PRICE_STEP = 0.02


class Breeder:
    """Both operators return the parent unless the child is better."""

    def __init__(self, workshop: Workshop) -> None:
        self._shop, self._network = workshop, workshop.habitat.network
        self.plan = workshop.new_plan()

    def cross(self, mother: Individual, father: Individual) -> Individual:
        if mother is father:
            return mother
        random, parents = self._shop.random, (mother.genome, father.genome)
        child, fleet = mother.genome.copy(), self._shop.fleet_for(mother)
        grafts = random.random() < self._shop.config.route_graft
        if grafts and not mother.unserved and not father.unserved:
            routes = 1 + int(random.random() * min(father.vehicles // 2, MOST_GRAFTED_ROUTES))
            graft_routes(self._network, self.plan, parents, child, routes)
            # The stumps of the mother's routes would otherwise each keep a vehicle.
            fleet = min(fleet, max(mother.vehicles, father.vehicles))
        else:
            chains, spare = 1 + int(random.random() * MOST_CHAINS), fleet - mother.vehicles
            assemble_edges(self._network, self.plan, parents, child, chains, spare)
        return self._raise(child, mother, fleet, ruins=0)

    def mutate(self, parent: Individual) -> Individual:
        """Rebuild a region. Now and then also try a vehicle fewer, or another set of customers."""
        child, fleet = parent.genome.copy(), self._shop.fleet_for(parent)
        may_shrink = parent.vehicles > self._shop.habitat.fleet_bound
        if parent.unserved:
            self._change_served(child)
        elif may_shrink and self._shop.random.random() < FEWER_VEHICLES_SHARE:
            fleet = parent.vehicles - 1
        self.plan.state["seeds"] = 0
        return self._raise(child, parent, fleet, MUTATION_RUINS)

    def _change_served(self, child: Genome) -> None:
        """Force left-out customers in, often for another. Some can only be reached together."""
        random = self._shop.random
        absent, served = np.flatnonzero(child == ABSENT)[1:], np.flatnonzero(child != ABSENT)
        if len(served) and random.random() < 0.5:
            dismissed = random.choice(served)
            child[child == dismissed] = child[dismissed]
            child[dismissed] = ABSENT
        admitted = random.permutation(absent)[: random.geometric(0.5)]
        child[admitted] = admitted  # a cycle of one, which `load` puts in the pool

    def _raise(self, child: Genome, parent: Individual, fleet: int, ruins: int) -> Individual:
        state, shop = self.plan.state, self._shop
        shop.set_prices(self.plan, PRICE_STEP)
        load_child(self._network, self.plan, child, fleet, ruins)
        if state["seeds"] and state["vehicles"]:
            steps = min(
                LEAST_STEPS + STEPS_PER_SEED * state["seeds"], shop.steps_at_once(self.plan)
            )
            state["temperature"], state["cooling"] = (
                HEAT * self._network.spacing,
                0.2 ** (1 / steps),
            )
            anneal(self._network, self.plan, int(steps))
        if state["kept_distance"] == math.inf:
            return parent
        grown = kept_individual(self.plan, parent.lineage)
        return grown if grown.beats(parent) else parent
