"""Crossover and mutation, each followed by a short annealing of the region that changed."""

import math

import numpy as np

from solver.genetic.default.workshop import Workshop
from solver.genetic.individual import Individual, kept_individual
from solver.search.default.annealing import anneal
from solver.search.default.litter import conceive, new_litter
from solver.search.default.repair import load_child
from solver.search.plan import ABSENT, Genome

LITTER_PRICE = 1.0  # of lateness and overload, in choosing a child
HOPELESS = 6.0  # spacings of cost above the mother's, which earlier tries add to
GAIN_MEMORY = 100  # crossovers
MUTATION_RUINS = 2
FEWER_VEHICLES_SHARE = 0.1  # of mutations

# A child's annealing.
LEAST_STEPS = 20
STEPS_PER_SEED = 6
HEAT = 0.2  # falls to a fifth
FIRST_PRICE, PRICE_STEP = 1.5, 0.02


class Breeder:
    """Both operators return the parent unless the child is better."""

    def __init__(self, workshop: Workshop) -> None:
        self._shop, self._network = workshop, workshop.habitat.network
        self.plan = workshop.new_plan()
        self.gain = 0.0  # the share of recent crossovers that beat both parents
        self._litter = new_litter(workshop.habitat.customers)

    def cross(self, mother: Individual, father: Individual) -> Individual:
        child = mother if mother is father else self._best_child(mother, father)
        self.gain += ((child is not mother and child.beats(father)) - self.gain) / GAIN_MEMORY
        return child

    def mutate(self, parent: Individual) -> Individual:
        """Rebuild a region with another set of customers, or now and then with a vehicle fewer.

        For distance alone, annealing makes better use of the time.
        """
        may_shrink = parent.vehicles > self._shop.habitat.fleet_bound
        if parent.unserved:
            child, fleet = parent.genome.copy(), self._shop.fleet_for(parent)
            self._change_served(child)
        elif may_shrink and self._shop.random.random() < FEWER_VEHICLES_SHARE:
            child, fleet = parent.genome.copy(), parent.vehicles - 1
        else:
            return parent
        self.plan.state["seeds"] = 0
        return self._raise(child, parent, fleet, MUTATION_RUINS)

    def _best_child(self, mother: Individual, father: Individual) -> Individual:
        shop, fleet = self._shop, self._shop.fleet_for(mother)
        are_whole = not mother.unserved and not father.unserved
        grafts = are_whole and shop.random.random() < shop.config.route_graft
        if grafts:  # the stumps of the mother's routes would otherwise each keep a vehicle
            fleet = min(fleet, max(mother.vehicles, father.vehicles))
        self.plan.state["fleet"] = fleet
        shop.set_prices(self.plan, first=LITTER_PRICE)
        parents = mother.genome, father.genome
        excess = conceive(
            self._network, self.plan, parents, self._litter, shop.config.litter, grafts
        )
        if excess > HOPELESS * self._network.spacing:
            return mother
        return self._raise(self._litter.chosen, mother, fleet, ruins=0)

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
        shop.set_prices(self.plan, PRICE_STEP, FIRST_PRICE)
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
