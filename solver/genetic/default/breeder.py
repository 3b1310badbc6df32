"""Crossover and mutation, each followed by a short annealing of the region that changed."""

import math

import numpy as np

from solver.genetic.default.workshop import T, Workshop
from solver.genetic.individual import Individual, kept_individual
from solver.search.default.annealing import anneal
from solver.search.default.edge_assembly import assemble_edges
from solver.search.default.repair import load_child
from solver.search.plan import ABSENT, Genome


class Breeder:
    """Both operators return the parent unless the child is better."""

    def __init__(self, workshop: Workshop) -> None:
        self._shop, self._network = workshop, workshop.habitat.network
        self.plan = workshop.new_plan()

    def cross(self, mother: Individual, father: Individual) -> Individual:
        if mother is father:
            return mother
        child, fleet = mother.genome.copy(), self._shop.fleet_for(mother)
        chains = 1 + int(self._shop.random.random() * T["chains"])
        parents = mother.genome, father.genome
        assemble_edges(self._network, self.plan, parents, child, chains, fleet - mother.vehicles)
        return self._raise(child, mother, fleet, 0, T["Tc"], T["per"])

    def mutate(self, parent: Individual) -> Individual:
        """Rebuild a region. Now and then also try a vehicle fewer, or another set of customers."""
        random, habitat = self._shop.random, self._shop.habitat
        child, fleet = parent.genome.copy(), self._shop.fleet_for(parent)
        if parent.unserved:
            self._change_served(child)
        elif habitat.fleet_first and fleet > habitat.fleet_bound and random.random() < 0.1:
            fleet -= 1
        self.plan.state["seeds"] = 0
        return self._raise(child, parent, fleet, T["ruins"], T["Tm"], T["mper"])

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

    def _raise(
        self, child: Genome, parent: Individual, fleet: int, ruins: int, heat: float, per: float
    ) -> Individual:
        state, shop = self.plan.state, self._shop
        shop.set_prices(self.plan, T["cstep"])
        load_child(self._network, self.plan, child, fleet, ruins)
        if not state["seeds"] or not state["vehicles"]:
            return parent
        steps = min(int(T["least"] + per * state["seeds"]), shop.steps_at_once(self.plan))
        state["temperature"] = heat * self._network.spacing
        state["cooling"] = 0.2 ** (1 / steps)
        anneal(self._network, self.plan, steps)
        if state["kept_distance"] == math.inf:
            return parent
        grown = kept_individual(self.plan, parent.lineage)
        return grown if grown.beats(parent) else parent
