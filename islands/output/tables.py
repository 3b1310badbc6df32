"""Results in the terminal."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from islands.output import summary, terminal
from islands.output.document import Entry
from islands.output.terminal import announce, harmless, say, table
from islands.results import Result
from solver.model.checker import schedule
from solver.model.notation import amount, time_text
from solver.model.problem import Problem

_MOST_ROUTES_IN_A_TABLE = 1_000  # laying out more takes seconds
_WIDTHS = (11, 16, 17, 15, 8, 6)


class InstanceTable:
    """A table that grows by a row as each instance ends, so it reads the same in a log file."""

    def __init__(self, console: Console) -> None:
        self._console, self._terms = console, ""

    def add(self, entry: Entry, *, under_heading: bool) -> None:
        terms = summary.terms_text(entry)
        if terms != self._terms:
            announce(self._console, f"Vehicles / distance; {terms}")
        if terms != self._terms or under_heading:
            self._line(summary.INSTANCE_HEADINGS, "bold underline")
        self._terms = terms
        self._line(summary.instance_row(entry), "green")
        if entry.get("is_optimal"):
            say(self._console, "  proven optimal", "green")
        if not entry["finished"]:
            done = sum(run["finished"] for run in entry["runs"])
            say(self._console, f"  interrupted in run {done + 1}: the best so far", "yellow")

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
        say(console, f"Read {problem.name}: {problem.customers} stops and a depot", "bold")
        for line in problem.as_read:
            say(console, f"  {line}")


def print_warnings(problem: Problem) -> None:
    for warning in problem.warnings:
        say(terminal.console(stderr=True), f"islands: warning: {warning}", "yellow")


def print_closing(console: Console, entries: list[Entry]) -> None:
    if any(entry.get("fleet_is_minimal") for entry in entries):
        say(console, f"{summary.PROVEN} The fleet is proven minimal.", "dim")
    if len(entries) > 1:
        announce(console, "Means by class, and totals")
        console.print(table(summary.CLASS_HEADINGS, summary.class_rows(entries)))


def print_routes(console: Console, result: Result) -> None:
    problem, rows = result.problem, []
    for number, route in enumerate(result.routes, start=1):
        calls = schedule(problem, route)
        back = calls[-1].arrival
        rows.append(
            [
                str(number),
                ", ".join(problem.ids[stop] for stop in route),
                amount(calls[0].load),
                f"{calls[-1].travelled:.2f}",
                time_text(round(back, 0 if problem.clock else 2), clock=problem.clock),
            ]
        )
    if rows:
        announce(console, f"Routes of {problem.name}")
    if len(rows) > _MOST_ROUTES_IN_A_TABLE:
        for row in rows:
            say(console, "Vehicle {}: {}; load {}, distance {}, back {}".format(*row))
    elif rows:
        console.print(table(("Vehicle", "Stops", "Load", "Distance", "Back"), rows, left=2))


def print_unserved(console: Console, result: Result) -> None:
    if result.reasons:
        count, total = len(result.reasons), result.problem.customers
        announce(
            console, f"{result.problem.name}: {count} of {total} customers are unserved", "red"
        )
        for why in result.reasons:
            say(
                console,
                f"  {why.id}: {'impossible' if why.impossible else 'not found'}: {why.message}",
            )
        if result.problem.vehicles and result.fleet_bound > result.problem.vehicles:
            say(console, f"  All who can be served need at least {result.fleet_bound} vehicles.")
