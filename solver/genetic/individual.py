"""A member of a population."""

from dataclasses import dataclass

from solver.model.solution import PRIORITY_WEIGHT, Rank, rank
from solver.search.plan import Genome, Plan


@dataclass(frozen=True, eq=False)
class Individual:
    """A feasible plan, which may leave customers out.

    A population holds just one plan of each `lineage`, so that no family takes it over.
    """

    genome: Genome
    vehicles: int
    rank: Rank
    lineage: int

    @property
    def unserved(self) -> int:
        return self.shortfall % PRIORITY_WEIGHT

    @property
    def shortfall(self) -> int:
        return self.rank[0]

    @property
    def cost(self) -> float:
        return self.rank[2]

    @property
    def fleet_rank(self) -> tuple[int, int]:
        """What no saving of cost can make up for."""
        return self.rank[:2]

    def beats(self, other: "Individual") -> bool:
        """By more than the rounding that two sums over the same legs can differ by."""
        return (*self.fleet_rank, self.cost * (1 + 1e-11)) < other.rank


def kept_individual(plan: Plan, lineage: int | None = None) -> Individual:
    """What an operator has left in `plan.kept`. By default it starts a lineage of its own."""
    state = plan.state
    vehicles, objective = int(state["kept_vehicles"]), state["fleet_first"]
    shortfall, cost = int(state["kept_shortfall"]), max(float(state["kept_score"]), 0.0)
    ranked = rank("fleet" if objective else "distance", shortfall, vehicles, cost)
    ranked = (shortfall, -vehicles, cost) if state["uses_all"] else ranked
    lineage = int(state["random"]) if lineage is None else lineage
    return Individual(plan.kept.copy(), vehicles, ranked, lineage)
