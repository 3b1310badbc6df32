"""A plan that was given, as an outcome from which its pages can be made whatever it breaks."""

from dataclasses import replace
from numbers import Integral

from islands.outcome import Outcome, Run
from solver.formats.stored_plan import StoredPlan
from solver.model.checking.acceptance import as_judged
from solver.model.checking.checker import Verdict, Violation
from solver.model.definition.problem import Problem
from solver.model.diagnosis.reachability import Unserved


def as_given(problem: Problem, plan: StoredPlan, verdict: Verdict) -> Outcome:
    """Without the stops that the problem doesn't have, which its violations name."""
    routes, numbers, positions, vehicles = [], [], {}, plan.vehicles_for(problem)
    for at, given in enumerate(plan.numbered_for(problem), 1):
        number = vehicles[at - 1] if vehicles else at
        depots = problem.depots if problem.roster.vehicle(number).reloads else ()
        known = [int(stop) for stop in given if isinstance(stop, Integral)]
        route = [stop for stop in known if problem.is_customer(stop) or stop in depots]
        is_gone = problem.roster.are_named and number > problem.roster.size
        if any(map(problem.is_customer, route)) and not is_gone:
            routes.append(route)
            numbers.append(number)
            positions[at] = len(routes)

    def renumbered(violation: Violation) -> Violation:
        at = positions.get(violation.route or 0)
        name = f"vehicle {problem.roster.name(numbers[at - 1])}" if at else "a route"
        message = violation.message
        if message.startswith(unnamed := f"route {violation.route} "):
            message = f"{name} {message.removeprefix(unnamed)}"
        return replace(violation, route=at, message=message)

    solution = as_judged(problem, routes, numbers, verdict)
    reasons, skipped = (
        [_why(problem, stop) for stop in stops] for stops in (solution.unserved, solution.skipped)
    )
    return Outcome(
        problem,
        problem.objective,
        [Run(0, solution, 0.0)],
        islands=0,
        fleet_bound=0,
        reasons=reasons,
        skipped=skipped,
        violations=list(map(renumbered, verdict.violations)),
    )


def _why(problem: Problem, stop: int) -> Unserved:
    barred = problem.commitments.barred.get(stop) if problem.commitments else None
    reason, message = barred or ("unplanned", "the plan has it on no vehicle")
    return Unserved(stop, problem.ids[stop], reason, bool(barred), message)
