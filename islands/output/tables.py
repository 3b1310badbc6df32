"""Results in the terminal."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from islands.outcome import Outcome
from islands.output import summary, terminal
from islands.output.document import Entry, measure_of
from islands.output.file_names import ADDRESSES, DRIVERS, REPORT, SHEETS, TRACKS, WORKBOOK
from islands.output.plan import advice_of, changes_of, days_text, late_text, totals, verdict_of
from islands.output.terminal import announce, harmless, say, table
from solver.model.checking.timetable import Call, peak_loads
from solver.model.definition.problem import Problem
from solver.model.diagnosis.reachability import Unserved
from solver.model.measures.notation import amount
from solver.notices import listing

_MOST_ROUTES_IN_A_TABLE = 1_000  # laying out more takes seconds
_MOST_FILES_NAMED = 12
_MOST_SHOWN = 20
_WIDTHS = (11, 16, 17, 15, 8, 6)
_PURPOSES = {
    REPORT: "open this first",
    SHEETS: "all driver sheets, to print",
    f"{DRIVERS}/": "a sheet for each driver's phone",
    f"{TRACKS}/": "GPX, for a navigation app",
    ADDRESSES: "where the addresses were found, to correct",
    WORKBOOK: "summary, schedule and stops left out",
}


class InstanceTable:
    """A table that grows by a row as each instance ends, so it reads the same in a log file."""

    def __init__(self, console: Console) -> None:
        self._console, self._terms = console, ""

    def add(self, entry: Entry, *, under_heading: bool) -> None:
        terms = summary.terms_text(entry)
        if terms != self._terms:
            announce(self._console, f"Vehicles / {measure_of(entry)}; {terms}")
        if terms != self._terms or under_heading:
            self._line(summary.INSTANCE_HEADINGS, "bold underline")
        self._terms = terms
        self._line(summary.instance_row(entry), "green")
        if entry.get("is_optimal"):
            say(self._console, "  proven optimal", "green")
        if not entry["finished"]:
            _print_interrupted(self._console, sum(run["finished"] for run in entry["runs"]))

    def _line(self, cells: Sequence[str], style: str) -> None:
        name, figures = harmless(cells[0]), zip(cells[1:], _WIDTHS[1:], strict=True)
        if cell_len(name) > _WIDTHS[0]:
            say(self._console, name, style)
            name = ""
        padding = " " * (_WIDTHS[0] - cell_len(name))
        line = name + padding + "".join(f" {cell:>{width}}" for cell, width in figures)
        self._console.print(Text(line, style), soft_wrap=True)


def print_as_read(console: Console, problem: Problem) -> None:
    if problem.as_read:
        depots = f"{len(problem.depots)} depots" if problem.depots[1:] else "a depot"
        say(console, f"Read {problem.name}: {problem.customers} stops and {depots}", "bold")
        for line in problem.as_read:
            say(console, f"  {line}")


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(terminal.console(stderr=True), f"islands: warning: {warning}", "yellow")


def print_plan(console: Console, result: Outcome) -> None:
    """In place of a row of the table, for a user's own problem."""
    print_totals(console, result.problem.name, totals(result))
    if result.is_optimal and result.vehicles:
        say(console, "  This plan is proven optimal.", "green")
    elif result.fleet_is_minimal and result.vehicles > 1:
        say(console, "  No plan needs fewer vehicles.", "green")
    if not result.finished:
        _print_interrupted(console, sum(run.finished for run in result.runs))


def _print_interrupted(console: Console, runs_done: int) -> None:
    say(console, f"  interrupted in run {runs_done + 1}: the best so far", "yellow")


def print_days(console: Console, result: Outcome) -> None:
    """Under a row of the table."""
    if result.problem.balance or result.objective == "longest":
        say(console, f"  {days_text(result.problem, result.solution.days)}", "green")


def print_totals(console: Console, name: str, figures: dict[str, str]) -> None:
    announce(console, f"Plan for {name}")
    for label, text in figures.items():
        say(console, f"  {label:<14}{text}", "green")


def print_files(console: Console, folder: Path, names: list[str]) -> None:
    announce(console, f"Wrote in {folder}", "")
    first = [name for end in _PURPOSES for name in names if name.endswith(end)]
    ordered = list(dict.fromkeys(first + names))
    for name in ordered[:_MOST_FILES_NAMED]:
        purpose = next((text for end, text in _PURPOSES.items() if name.endswith(end)), "")
        say(console, f"  {name:<{max(map(len, names))}}  {purpose}".rstrip())
    if len(names) > _MOST_FILES_NAMED:
        say(console, f"  and {len(names) - _MOST_FILES_NAMED} more")


def print_spared(console: Console, folder: Path, names: list[str]) -> None:
    for name in names:
        say(console, f"{folder / name} was there before, and is left as it is", "yellow")


def print_changes(console: Console, result: Outcome) -> None:
    if changes := changes_of(result):
        announce(console, "Changes to the plan")
    for label, texts in changes.items():
        say(console, f"  {label:<14}{listing(texts, _MOST_SHOWN)}")


def print_closing(console: Console, entries: list[Entry]) -> None:
    if any(entry.get("fleet_is_minimal") for entry in entries):
        say(console, f"{summary.PROVEN} The fleet is proven minimal.", "dim")
    if len(entries) > 1:
        announce(console, "Means by class, and totals")
        console.print(table(summary.CLASS_HEADINGS, summary.class_rows(entries)))


def print_routes(console: Console, result: Outcome) -> None:
    problem, rows = result.problem, []
    for name, tour in zip(result.vehicle_names, result.tours, strict=True):
        units, last = tour.units, tour.calls[-1]
        stops = ", ".join(_stop_names(problem, tour.calls))
        load = units.load(peak_loads(problem, tour.route, tour.vehicle)) or "0"
        distance = units.distance(last.travelled)
        distance = distance if units.length or not distance else f"{last.travelled:.2f}"
        rows.append([name, stops, load, distance, units.moment(last.departure)])
    if rows:
        announce(console, f"Routes of {problem.name}")
    if len(rows) > _MOST_ROUTES_IN_A_TABLE:
        for row in rows:
            say(console, "Vehicle {}: {}; load {}, distance {}, back {}".format(*row))
    elif rows:
        end = "End" if any(kind.end is None for kind in problem.fleet) else "Back"
        console.print(table(("Vehicle", "Stops", "Load", "Distance", end), rows, left=2))


def _stop_names(problem: Problem, calls: list[Call]) -> Iterator[str]:
    for call in calls:
        if call.pause:
            yield f"({call.pause.name})"
        elif call.activity == "reload":
            yield f"(reload at {problem.ids[call.stop]})" if problem.depots[1:] else "(reload)"
        elif problem.is_customer(call.stop):
            name = problem.ids[call.stop]
            yield f"{name} ({late_text(problem, call.late)})" if call.late else name


def print_unserved(console: Console, result: Outcome) -> None:
    if result.reasons:
        count, total = len(result.reasons), result.problem.customers
        noun = "customers" if result.problem.source.is_benchmark else "stops"
        announce(console, f"{result.problem.name}: {count} of {total} {noun} are unserved", "red")
        for why in result.reasons:
            say(console, _why_line(why))
        if result.problem.vehicles and result.fleet_bound > result.problem.vehicles:
            say(console, f"  All who can be served need at least {result.fleet_bound} vehicles.")
        if advice := advice_of(result):
            say(console, f"  {advice}")


def print_late(console: Console, result: Outcome) -> None:
    problem, late = result.problem, result.solution.late
    if late:
        cost, count = result.solution.late_cost, f"{len(late)} of {problem.customers} stops"
        paid = f", at a cost of {amount(round(cost, 2))}" if cost else ""
        announce(console, f"{problem.name} serves {count} late{paid}", "yellow")
    stops = sorted(late, key=lambda stop: -late[stop])
    _print_first(console, [f"  {problem.ids[s]}: {late_text(problem, late[s])}" for s in stops])


def print_skipped(console: Console, result: Outcome) -> None:
    skipped = sorted(result.skipped, key=lambda why: why.reason == "group")
    if skipped:
        count = f"{len(skipped)} of {result.problem.customers} stops"
        prizes = amount(round(result.solution.prizes, 6))
        lost = f", and loses prizes of {prizes}" if result.solution.prizes else ""
        announce(console, f"{result.problem.name} skips {count}{lost}", "")
    _print_first(console, list(map(_why_line, skipped)))


def _print_first(console: Console, lines: list[str]) -> None:
    for line in lines[:_MOST_SHOWN]:
        say(console, line)
    if len(lines) > _MOST_SHOWN:
        say(console, f"  and {len(lines) - _MOST_SHOWN} more, which --json lists")


def _why_line(why: Unserved) -> str:
    return f"  {why.id}: {verdict_of(why)}: {why.message}"
