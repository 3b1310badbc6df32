"""Crossover and mutation, each followed by a short annealing of the region that changed."""

import math

from solver.genetic.default.context import SearchContext
from solver.genetic.individual import Individual, kept_individual
from solver.search.default.annealing import anneal
from solver.search.default.brood_selection import new_brood, select_child
from solver.search.default.repair import load_child
from solver.search.default.reversal import align
from solver.search.plan import Genome

SELECTION_PRICE = 1.0  # of lateness and overload, in choosing a child
GAIN_MEMORY, FERTILITY_MEMORY = 100, 1_000  # crossovers
PRESUMED_SUCCESSES, PRESUMED_TRIES = 1.0, 30.0  # until there are real ones
LEAST_SUCCESS_RATE = 1e-4
MUTATION_RUINS = 2
FEWER_VEHICLES_SHARE = 0.1  # of mutations

# A child's annealing.
LEAST_STEPS = 20
STEPS_PER_SEED = 6
TEMPERATURE = 0.2  # falls to a fifth
FIRST_PRICE, PRICE_STEP = 1.5, 0.02


class Breeder:
    """Both operators return the parent unless the child is better."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self._network = context, context.data.network
        self.plan, self._walk = context.new_plan(), context.new_walk(PRICE_STEP)
        self.gain = 0.0  # the share of recent crossovers that beat both parents
        self._successes, self._tries = PRESUMED_SUCCESSES, PRESUMED_TRIES
        self._brood = new_brood(context.data.customers)
        self._aligned = self._brood.chosen.copy()

    def cross(self, mother: Individual, father: Individual) -> Individual:
        child = mother if mother is father else self._best_child(mother, father)
        is_success = child is not mother and child.beats(father)
        self.gain += (is_success - self.gain) / GAIN_MEMORY
        if mother is not father:
            self._successes += is_success - self._successes / FERTILITY_MEMORY
            self._tries += 1 - self._tries / FERTILITY_MEMORY
        return child

    @property
    def fertility(self) -> float:
        """The rate of success on a logarithmic scale, since it varies a thousandfold."""
        rate = max(self._successes / self._tries, LEAST_SUCCESS_RATE)
        return 1 - math.log(rate, LEAST_SUCCESS_RATE)

    def mutate(self, parent: Individual) -> Individual:
        """Now and then, rebuild a region with a vehicle fewer.

        For distance alone, annealing makes better use of the time.
        """
        may_shrink = parent.vehicles > self._context.data.fleet_bound and not parent.unserved
        if not may_shrink or self._context.random.random() >= FEWER_VEHICLES_SHARE:
            return parent
        self.plan.state["seeds"] = 0
        return self._repair(parent.genome, parent, parent.vehicles - 1, MUTATION_RUINS)

    def _best_child(self, mother: Individual, father: Individual) -> Individual:
        context, vehicles = self._context, self._context.vehicles_for(mother)
        may_graft = not (mother.unserved or father.unserved or context.data.has_groups)
        grafts = may_graft and context.random.random() < context.config.route_graft
        if grafts:  # the stumps of the mother's routes would otherwise each keep a vehicle
            vehicles = min(vehicles, max(mother.vehicles, father.vehicles))
        self.plan.state["max_vehicles"] = vehicles
        context.set_prices(self.plan, SELECTION_PRICE)
        parents = mother.genome, father.genome
        if self._network.is_reversible:
            align(father.genome, mother.genome, self._aligned, self._brood.predecessors)
            parents = mother.genome, self._aligned
        excess = select_child(
            self._network, self.plan, parents, self._brood, context.config.litter, grafts
        )
        if excess == math.inf:
            return mother
        return self._repair(self._brood.chosen, mother, vehicles, ruins=0)

    def _repair(self, child: Genome, parent: Individual, vehicles: int, ruins: int) -> Individual:
        state, walk, context = self.plan.state, self._walk, self._context
        context.set_prices(self.plan, FIRST_PRICE)
        load_child(self._network, self.plan, walk, child, vehicles, ruins)
        if state["seeds"] and state["vehicles"]:
            wanted = LEAST_STEPS + STEPS_PER_SEED * state["seeds"]
            steps = min(wanted, context.steps_at_once(self.plan))
            walk["temperature"] = TEMPERATURE * self._network.spacing
            walk["cooling"] = 0.2 ** (1 / steps)
            anneal(self._network, self.plan, walk, int(steps))
        if state["kept_cost"] == math.inf:
            return parent
        repaired = kept_individual(self.plan, parent.lineage)
        return repaired if repaired.beats(parent) else parent
