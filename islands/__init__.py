"""Vehicle routing with time windows: a fuzzy-coordinated genetic algorithm on islands.

The names in `__all__` are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from islands.namesake import share_the_name

if TYPE_CHECKING:
    from islands.api import check, read, solve
    from islands.results import Progress, Result
    from solver.errors import InputError, InputWarning
    from solver.model.breaks import Break
    from solver.model.checker import Verdict
    from solver.model.problem import Problem
    from solver.model.shipment import Shipment
    from solver.model.solution import Solution
    from solver.model.vehicle import Vehicle

__all__ = [
    "Break",
    "InputError",
    "InputWarning",
    "Problem",
    "Progress",
    "Result",
    "Shipment",
    "Solution",
    "Vehicle",
    "Verdict",
    "check",
    "read",
    "solve",
]

# Loaded on first use: the command line must set thread counts before numpy is imported.
_HOMES = {
    "Break": "solver.model.breaks",
    "InputError": "solver.errors",
    "InputWarning": "solver.errors",
    "Problem": "solver.model.problem",
    "Progress": "islands.results",
    "Result": "islands.results",
    "Shipment": "solver.model.shipment",
    "Solution": "solver.model.solution",
    "Vehicle": "solver.model.vehicle",
    "Verdict": "solver.model.checker",
}

share_the_name()


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'islands' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "islands.api")), name)


def __dir__() -> list[str]:
    return __all__
