"""The paper's four inputs and six outputs, and which coordinator links which."""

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


# Inputs and outputs. Behaviour comes first, since the others read its phase (FASE).
COORDINATORS = {
    "behaviour": (("gain", "diversity"), ("phase",)),
    "reproduction": (("phase", "closeness"), ("crossover_rate",)),
    "mutation": (("phase", "closeness"), ("mutation_rate",)),
    "local_search": (("phase", "small_routes"), ("search_rate", "fleet_rate", "distance_rate")),
}
VARIABLES = (*Observation._fields, "phase", *Rates._fields)
