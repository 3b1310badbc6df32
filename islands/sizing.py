"""The length of the one run that a user's own problem gets, if no budget is given.

It is counted in steps, so that a seed gives the same routes on any machine.
"""

import math
from dataclasses import replace

import numpy as np

from islands.settings import DEFAULT_GENERATIONS, Settings
from solver.model.definition.problem import Family, Problem
from solver.model.definition.vehicle import Vehicle
from solver.search.tables.needs import PER_BREAK, family_needed, step_factor

_STEPS_PER_PAIR, _STEPS_PER_STOP = 100, 3_000  # beyond which little is gained
_FEW_STOPS = 10  # fewer get as many steps, since a tight day's only order may take long to find
_FEWEST_STEPS, _FEWEST_IN_A_GENERATION = 1_000, 100
_SECONDS, _USUAL_STOPS = 20, 500  # the longest wait, on a laptop's core. More stops may take longer
_SECONDS_TO_KEEP = 0.15  # for the stops that stay with their vehicles
_STEPS_PER_PAIR_WHILE_WAITING, _STEPS_IN_A_BRIEF_GENERATION, _LEAST_SHARE = 1.5, 400, 0.1
# Measured: a step's time on short routes, and the stops on a route that double it.
_STEP_SECONDS = {"plain": 6e-6, "general": 12e-6}
_DOUBLING_STOPS = {"plain": 100, "general": 50}
_TIMED_BREAKS, _SHIPMENTS = 5, 1.5  # times as long


def sized_for(problem: Problem, settings: Settings) -> Settings:
    stops = max(problem.customers, 1)
    seconds = _SECONDS * math.sqrt(max(stops / _USUAL_STOPS, 1))
    family, kinds = family_needed(problem, settings.objective), problem.roster.kinds
    affordable = seconds / max(_step_seconds(problem, kind, family) for kind in kinds)
    affordable /= step_factor(problem)
    steps = min(_STEPS_PER_PAIR * max(stops, _FEW_STOPS) ** 2, _STEPS_PER_STOP * stops, affordable)
    if commitments := problem.commitments:
        served = sum(len(past.route) for past in problem.pasts.values())
        free = stops - len(commitments.drivers) - served
        steps = min(steps, affordable * _SECONDS_TO_KEEP / seconds + _STEPS_PER_STOP * max(free, 0))
    steps = _rounded(max(steps, _FEWEST_STEPS))
    generations = min(steps // _FEWEST_IN_A_GENERATION, DEFAULT_GENERATIONS)
    return replace(settings, runs=1, generations=generations, steps=steps)


def sized_for_waiting(problem: Problem, settings: Settings, share: float) -> Settings:
    """For a caller that expects VROOM's pace. `share` is of its highest level of exploration."""
    wanted = _STEPS_PER_PAIR_WHILE_WAITING * problem.customers**2 * max(share, _LEAST_SHARE)
    steps = _rounded(min(max(wanted, _FEWEST_STEPS), sized_for(problem, settings).steps or wanted))
    generations = min(max(steps // _STEPS_IN_A_BRIEF_GENERATION, 1), DEFAULT_GENERATIONS)
    return replace(settings, runs=1, generations=generations, steps=steps)


def _rounded(steps: float) -> int:
    return int(float(f"{steps:.2g}"))


def _step_seconds(problem: Problem, kind: Vehicle, family: Family) -> float:
    """Where breaks meet a duration that counts, a route is timed from several starts."""
    length = 1 + _route_length(problem, kind) / _DOUBLING_STOPS[family]
    breaks = (_TIMED_BREAKS if problem.is_timed(kind) else 1 + PER_BREAK) if kind.breaks else 1
    return _STEP_SECONDS[family] * length * breaks * (_SHIPMENTS if problem.shipments else 1)


def _route_length(problem: Problem, kind: Vehicle) -> float:
    """The stops that its loads and hours leave room for, if travel takes as long as service."""
    stops = max(problem.customers, 1)
    loads = np.maximum(problem.deliveries.sum(axis=0), problem.pickups.sum(axis=0)) / stops
    hours = min(min(kind.due, problem.due[kind.end or 0]) - kind.ready, kind.max_duration)
    rooms = [*(each * kind.trips for each in kind.capacities), hours]
    needs = [*loads, 2 * problem.service[problem.customer_numbers].sum() / stops]
    fitting = (room / need for room, need in zip(rooms, needs, strict=True) if need and room > 0)
    return float(min(stops, kind.max_stops or stops, *fitting))
