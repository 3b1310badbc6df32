"""Earlier releases gave each route all of its vehicle's breaks, and their jobs keep to that."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from solver.model.definition.problem import Problem

_ALL_BREAKS = {"breaks": "on every route"}


def terms_of_breaks(manifest: dict[str, Any]) -> dict[str, str]:
    """What its manifest must say once the job is resumed. Empty under today's terms."""
    is_earlier = not manifest.keys() & {"digests", "checked"}
    return _ALL_BREAKS if is_earlier or manifest.items() >= _ALL_BREAKS.items() else {}


def with_all_breaks(problem: Problem) -> Problem:
    if not any(pause.if_reached for kind in problem.fleet for pause in kind.breaks):
        return problem
    fleet = [
        replace(kind, breaks=[replace(pause, if_reached=False) for pause in kind.breaks])
        for kind in problem.fleet
    ]
    during_day, with_days = problem.source.during_day, problem.source.with_days
    source = replace(
        problem.source,
        during_day=during_day and partial(_read_again, during_day),
        with_days=with_days and partial(_read_again, with_days),
    )
    return problem.replace(fleet=fleet).amended(source=source)


def _read_again(read: Callable[..., Problem], *days: Any) -> Problem:
    return with_all_breaks(read(*days))
