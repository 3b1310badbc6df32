"""Vehicle routing with time windows: a fuzzy-coordinated genetic algorithm on islands.

The names in `__all__` are the public API.
"""

import os
import sys

# `python -m islands` would take a rich.py or random.py in the current folder for the library.
if sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] in ("islands", "-mislands"):
    _home = os.path.dirname(__path__[0])  # noqa: PTH120 (pathlib could be theirs, too)
    if not sys.flags.safe_path and sys.path[0] != _home:
        del sys.path[0]

from importlib import import_module
from typing import TYPE_CHECKING

from islands.namesake import share_the_name

if TYPE_CHECKING:
    from islands.api import check, read, solve
    from islands.outcome import Progress
    from islands.results import Result, Verdict
    from solver.errors import InputError, InputWarning
    from solver.model.definition.breaks import Break, RecurringBreak
    from solver.model.definition.news import News
    from solver.model.definition.problem import Problem
    from solver.model.definition.shipment import Shipment
    from solver.model.definition.traffic import Traffic
    from solver.model.definition.vehicle import Vehicle
    from solver.model.solution import Solution

__all__ = [
    "Break",
    "InputError",
    "InputWarning",
    "News",
    "Problem",
    "Progress",
    "RecurringBreak",
    "Result",
    "Shipment",
    "Solution",
    "Traffic",
    "Vehicle",
    "Verdict",
    "check",
    "read",
    "solve",
]

# Loaded on first use: the command line must set thread counts before numpy is imported.
_HOMES = {
    "Break": "solver.model.definition.breaks",
    "InputError": "solver.errors",
    "InputWarning": "solver.errors",
    "News": "solver.model.definition.news",
    "Problem": "solver.model.definition.problem",
    "Progress": "islands.outcome",
    "RecurringBreak": "solver.model.definition.breaks",
    "Result": "islands.results",
    "Shipment": "solver.model.definition.shipment",
    "Solution": "solver.model.solution",
    "Traffic": "solver.model.definition.traffic",
    "Vehicle": "solver.model.definition.vehicle",
    "Verdict": "islands.results",
}

share_the_name()


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'islands' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "islands.api")), name)


def __dir__() -> list[str]:
    return __all__
