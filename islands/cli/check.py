"""`islands check`: the verdict on a plan, and its pages."""

import json
from argparse import Namespace
from contextlib import closing
from dataclasses import asdict, replace
from functools import partial

from islands.changing import to_check, with_its_lists
from islands.cli import status
from islands.given import as_given
from islands.outcome import Outcome
from islands.output import tables
from islands.output.plan import days_text, late_text
from islands.output.progress import road_progress
from islands.output.summary import rounding_text
from islands.output.terminal import complain, console, say
from islands.storage.manifest import check_manifest
from islands.storage.plans import plan_at
from islands.targets import file_of
from solver.formats.options import ReadOptions
from solver.formats.reading import read_problem
from solver.model.checking.checker import Verdict
from solver.model.checking.faults import stop_name
from solver.model.definition.problem import Problem
from solver.model.measures.notation import amount
from solver.model.solution import pays_costs


def check_command(options: Namespace, reading: ReadOptions) -> int:
    def read(during_day: bool) -> Problem:
        own = replace(reading, during_day=during_day or reading.during_day)
        with road_progress("none" if options.json else "auto") as progress:
            return read_problem(file_of(options.instance), own, progress)

    problem, plan = with_its_lists(read, partial(plan_at, options.solution))
    problem = problem.with_options(rounding=options.rounding or plan.rounding)
    problem, plan = to_check(
        problem.for_objective(options.objective or plan.objective), plan, options.now
    )
    tables.print_warnings(problem.warnings)
    verdict = plan.verdict(problem)
    if options.json:
        facts = {
            "feasible": verdict.feasible,
            "instance": problem.name,
            "rounding": problem.rounding,
            "warnings": problem.warnings,
        }
        print(json.dumps(facts | asdict(verdict)))
    else:
        _print_verdict(problem, verdict)
    if options.out and (failure := _write(as_given(problem, plan, verdict), options)):
        complain(failure)
        return status.NOT_SAVED
    return status.DONE if verdict.feasible else status.VIOLATIONS


def _print_verdict(problem: Problem, verdict: Verdict) -> None:
    out = console()
    figures = f"{verdict.vehicles} vehicle{'s' * (verdict.vehicles != 1)}"
    figures += f", distance {amount(verdict.distance)}"
    figures += {1.0: " km", 0.001: " m"}.get(problem.units.kilometres or 0, "")
    figures += f", cost {amount(verdict.cost)}" if pays_costs(problem.objective) else ""
    figures += f", {days_text(problem, verdict.days)}" if problem.weighs_days else ""
    judgement, colour = ("feasible", "green") if verdict.feasible else ("not feasible", "red")
    rounding = rounding_text(problem.rounding, problem.measure)
    rounding += f"; on roads, {problem.source.roads.origin}" if problem.source.roads else ""
    rounding += "; on straight lines" if problem.source.has_straight_lines else ""
    say(out, f"{problem.name}: {judgement}, {figures} ({rounding})", colour)
    for violation in verdict.violations:
        say(out, f"  {violation.rule}: {violation.message}")
    for stop, late in verdict.late.items():
        say(out, f"  allowed: {stop_name(problem, stop)} is {late_text(problem, late)}", "yellow")


def _write(result: Outcome, options: Namespace) -> str:
    """Returns why that has failed, if it has."""
    from islands.report.folders import write_checked
    from islands.storage.folder import ResultsFolder

    problem, aside = result.problem, console(stderr=True)
    with closing(ResultsFolder(options.out, check_manifest(problem), resume=False)) as folder:
        with road_progress("none" if options.json else "auto") as progress:
            if warning := write_checked(folder, result, options.tiles, progress):
                tables.print_warnings([warning])
        tables.print_spared(aside, folder.path, folder.spared)
        if not (folder.failure or options.json):
            tables.print_files(console(), folder.path, list(folder.written))
        return folder.failure
