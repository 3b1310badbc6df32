"""The small commands. `solve` has a file of its own."""

import json
from argparse import Namespace
from dataclasses import asdict, fields
from pathlib import Path

from islands import catalog
from islands.cli import status
from islands.output import tables
from islands.output.plan import days_text, late_text
from islands.output.road_progress import road_progress
from islands.output.summary import rounding_text
from islands.output.terminal import announce, console, say, table
from islands.parallel.mpi import MpiTransport
from islands.signals import Signals
from islands.storage.files import write_for_user
from islands.targets import file_of
from solver.formats.options import as_mapping
from solver.formats.plans import read_plan
from solver.formats.reading import ReadOptions, read_problem
from solver.model.checking.faults import stop_name
from solver.model.definition.problem import Family
from solver.model.measures.notation import amount
from solver.model.solution import pays_costs


def run_command(
    options: Namespace, signals: Signals, started: float, world: MpiTransport | None
) -> int:
    if options.command == "solve":
        from islands.cli.solve import solve_command

        return solve_command(options, read_options(options), signals, started, world)
    command = {"check": _check, "list": _list, "report": _report, "compile": _compile}
    return signals.interruptibly(lambda: command[options.command](options))


def read_options(options: Namespace) -> ReadOptions:
    given = {
        key.name: getattr(options, key.name) for key in fields(ReadOptions) if key.name != "results"
    }
    given["column"] = as_mapping("--column", options.column)
    given["read_as"] = as_mapping("--read-as", options.read_as)
    given["fleet_column"] = as_mapping("--fleet-column", options.fleet_column)
    given["ignore"], given["breaks"] = options.ignore or (), options.breaks or ()
    given["roads"], given["traffic"] = options.roads or (), options.traffic or ()
    if options.command == "check":
        return ReadOptions(**given, results=None if options.roads else options.solution.parent)
    return ReadOptions(**given, results=options.out if options.resume else None)


def _check(options: Namespace) -> int:
    with road_progress("none" if options.json else "auto") as progress:
        problem = read_problem(file_of(options.instance), read_options(options), progress)
    plan = read_plan(options.solution, problem.name)
    problem.warnings += tuple(filter(None, [plan.doubt(problem)]))
    tables.print_warnings(problem)
    problem = problem.with_options(rounding=options.rounding or plan.rounding)
    problem = problem.for_objective(options.objective)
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
        out = console()
        figures = f"{verdict.vehicles} vehicles, distance {amount(verdict.distance)}"
        figures += {1.0: " km", 0.001: " m"}.get(problem.units.kilometres or 0, "")
        figures += f", cost {amount(verdict.cost)}" if pays_costs(problem.objective) else ""
        figures += f", {days_text(problem, verdict.days)}" if problem.weighs_days else ""
        judgement, colour = ("feasible", "green") if verdict.feasible else ("not feasible", "red")
        rounding = rounding_text(problem.rounding, problem.measure)
        rounding += f"; on roads, {problem.roads.origin}" if problem.roads else ""
        rounding += "; on straight lines" if problem.has_straight_lines else ""
        say(out, f"{problem.name}: {judgement}, {figures} ({rounding})", colour)
        for violation in verdict.violations:
            say(out, f"  {violation.rule}: {violation.message}")
        for stop, late in verdict.late.items():
            text = f"{stop_name(problem, stop)} is {late_text(problem, late)}"
            say(out, f"  allowed: {text}", "yellow")
    return status.DONE if verdict.feasible else status.VIOLATIONS


def _list(_options: Namespace) -> int:
    def known(name: str, objective: str, rounding: str) -> str:
        best = catalog.published(name, objective, rounding)
        return f"{best.vehicles} / {best.distance:.2f}" if best else "-"

    rows = [
        [
            name,
            catalog.class_of(name),
            str(catalog.customers_of(name)),
            known(name, "fleet", "exact"),
            known(name, "distance", "dimacs"),
        ]
        for name in catalog.instance_files()
    ]
    out = console()
    headings = ("Instance", "Class", "Customers", "Fleet first, exact", "Distance, dimacs")
    out.print(table(headings, rows, left=2))
    announce(out, "Best known vehicles / distance: SINTEF (fleet first), CVRPLIB (distance).", "")
    say(out, "Solve an instance, a class, or a set: solomon or gh200.")
    return status.DONE


def _report(options: Namespace) -> int:
    from islands.report.page import missing_from, page_text, read_folders

    folders: list[Path] = options.folders
    found = read_folders(folders)
    page = options.out or (folders[0] if len(folders) == 1 else Path()) / "report.html"
    missing = missing_from(found, folders)
    write_for_user(page, page_text(found, missing, page.parent, options.tiles))
    out, entries = console(), [instance.entry for instance in found if not instance.plan]
    for plan in (instance.plan for instance in found if instance.plan):
        tables.print_totals(out, plan["name"], plan["totals"])
    rows = tables.InstanceTable(out)
    for entry in entries:
        rows.add(entry, under_heading=False)
    tables.print_closing(out, entries)
    if missing:
        say(out, f"Missing, with no result in these folders: {', '.join(missing)}", "yellow")
    say(out, f"Wrote {page}")
    return status.DONE


def _compile(options: Namespace) -> int:
    from islands.cli.solve import announce_compiling
    from solver.compiler.kernels import cache_folder
    from solver.search.warm_up import warm_up

    families: list[Family] = ["plain", "general"]
    for family, is_wanted in zip(families, (True, options.fleets), strict=True):
        if is_wanted:
            announce_compiling(family)
            warm_up(family)
    say(console(), f"The compiled search is in {cache_folder()}")
    return status.DONE
