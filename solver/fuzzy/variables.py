"""What is observed, what is decided, and which coordinator links which."""

from typing import NamedTuple


class Observation(NamedTuple):
    gain: float  # TG
    diversity: float  # DIV
    closeness: float  # PMI
    small_routes: float  # PRP


class Rates(NamedTuple):
    crossover_rate: float  # TR
    mutation_rate: float  # TM
    search_rate: float  # TB
    fleet_rate: float  # TMV
    distance_rate: float  # TMD


# Inputs and outputs, by the name of a rule base.
Links = dict[str, tuple[tuple[str, ...], tuple[str, ...]]]
Shares = dict[str, float]  # by variable, each from 0 to 1

# The paper's. Behaviour comes first, since the others read its phase (FASE).
RATE_COORDINATORS: Links = {
    "behaviour": (("gain", "diversity"), ("phase",)),
    "reproduction": (("phase", "closeness"), ("crossover_rate",)),
    "mutation": (("phase", "closeness"), ("mutation_rate",)),
    "local_search": (("phase", "small_routes"), ("search_rate", "fleet_rate", "distance_rate")),
}
# The default preset's own may each read any of what its operators observe.
SITUATION = (
    *("progress", "maturity", "depth", "fleet_stall", "fleet_shortfall"),
    *("fertility", "churn", "repeats", "strain", "convergence", "survival", "subproblem_yield"),
)
EFFORT_COORDINATORS: Links = {
    "breeding": (SITUATION, ("breeding_share",)),
    "fleet": (SITUATION, ("fleet_priority",)),
    "decomposition": (SITUATION, ("subproblem_share",)),
    "cycle": (SITUATION, ("cycle_length",)),
    "heating": (SITUATION, ("heat",)),
    "removal": (SITUATION, ("removal_size",)),
    "relaxing": (SITUATION, ("tolerance",)),
    "restarting": (SITUATION, ("restart_chance",)),
}
COORDINATORS = RATE_COORDINATORS | EFFORT_COORDINATORS
EFFORTS = (
    *(output for _, outputs in EFFORT_COORDINATORS.values() for output in outputs),
    "polishing_share",  # A threshold sets this one, unless `[fixed]` holds it.
)
