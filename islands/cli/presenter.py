"""Where a job's progress and results go: the terminal, standard output and the results folder."""

import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress

from islands.catalog import best_known
from islands.listener import Listener
from islands.outcome import Outcome, Progress
from islands.output import tables
from islands.output.courses import trace_roads
from islands.output.document import Entry, document_text, result_entry
from islands.output.plan import has_plan_pages
from islands.output.progress import ProgressDisplay, road_progress
from islands.output.terminal import console, say
from islands.output.vroom_answer import answer_text
from islands.report.handouts import handouts
from islands.runner import needs_search
from islands.settings import Settings
from islands.signals import Interrupted, Signals
from islands.storage.folder import ResultsFolder
from solver.model.definition.problem import Problem

_SECONDS_TO_PRINT, _SECONDS_TO_HAND_OUT = 2e-4, 8e-4  # for each stop, with its check
_HANDED_OUT_IN_HASTE = 1_000  # stops
_ADVICE = "That suits the size of the problem. To search longer, give --time-limit SECONDS."


class Presenter(Listener):
    def __init__(
        self,
        options: Namespace,
        problems: list[Problem],
        folder: ResultsFolder | None,
        signals: Signals,
    ) -> None:
        self._options, self._problems = options, problems
        self._folder, self._signals = folder, signals
        mode = options.progress
        if mode == "auto":
            mode = "live" if sys.stderr.isatty() else "plain"
        self._aside = console(stderr=True, terminal=True if mode == "live" else None)
        # A launcher forwards the two streams apart, so live output keeps to one, in order.
        is_for_program = options.json or options.format
        if is_for_program:
            self._out = self._aside
        else:
            self._out = console(terminal=True if options.progress == "live" else None)
            if options.progress == "live":
                self._aside = self._out
        self._is_quiet = is_for_program and mode == "none"
        self._display = ProgressDisplay(self._aside, mode, len(problems))
        self._table = tables.InstanceTable(self._out)
        self._known = {p.name: best_known(p, options.objective or p.objective) for p in problems}
        self._entries = folder.earlier_entries() if folder else {}
        self._results: list[Outcome] = []

    @property
    def any_unserved(self) -> bool:
        return any(result.unserved for result in self._results)

    def open(self, of_each: list[Settings], islands: int) -> None:
        """`of_each` are the problems' settings."""
        if self._is_quiet:
            return
        budgets = "; ".join(dict.fromkeys(map(_budget_text, of_each)))
        if any(problem.source.is_benchmark for problem in self._problems):
            size = f"{_counted(len(of_each), 'instance')} on {_counted(islands, 'island')}"
            say(self._out, f"{size}: {budgets}, {of_each[0].coordinator} rates")
        else:
            say(self._out, f"Planning on {_counted(islands, 'core')}: {budgets}")
        pairs = zip(self._problems, of_each, strict=True)
        if any(settings.steps and needs_search(problem, settings) for problem, settings in pairs):
            say(self._out, _ADVICE)

    def closing_seconds(self, problem: Problem) -> float:
        per_stop = _SECONDS_TO_HAND_OUT if self._folder else _SECONDS_TO_PRINT
        return per_stop * problem.customers if has_plan_pages(problem) else 0.0

    def progressed(self, progress: Progress) -> None:
        self._display.progressed(progress)

    def advanced(self, result: Outcome) -> None:
        if self._folder and self._folder.is_due(result):
            self._entry(result)
            self._folder.save(result, list(self._entries.values()))

    def conclude(self, result: Outcome) -> None:
        """An instance has ended."""
        self._results.append(result)
        entry = self._entry(result)
        was_interrupted_by_progress = self._display.make_way()
        self._display.instances_done += 1
        if result.problem.source.roads and (self._folder or self._options.format):
            self._trace_roads(result)
        if self._folder:
            self._folder.conclude(result, list(self._entries.values()), self._handouts(result))
        if not self._is_quiet:
            if result.problem.source.is_benchmark:
                self._table.add(entry, under_heading=was_interrupted_by_progress)
                tables.print_days(self._out, result)
            else:
                tables.print_plan(self._out, result)
            tables.print_changes(self._out, result)
            tables.print_late(self._out, result)
            tables.print_unserved(self._out, result)
            tables.print_skipped(self._out, result)

    def finish(self) -> None:
        self._display.make_way()
        entries, caught = list(self._entries.values()), self._signals.caught
        if self._options.json:
            sys.stdout.write(document_text(entries))
        elif self._options.format:
            sys.stdout.writelines(map(answer_text, self._results))
        elif entries:
            own = {problem.name for problem in self._problems if not problem.source.is_benchmark}
            tables.print_closing(self._out, [e for e in entries if e["instance"] not in own])
            is_unsaved = self._folder is not None and self._folder.failure
            for result in self._results:
                is_own = self._known[result.problem.name] is None and self._folder is None
                if len(self._problems) == 1 or is_own or is_unsaved:
                    tables.print_routes(self._out, result)
        if self._folder and self._results:
            self._finish_folder(self._folder)
        if caught:
            hint = "; add --resume to go on" if self._folder else ""
            say(self._aside, f"Interrupted by {signal.Signals(caught).name}{hint}.", "yellow")

    def close(self) -> None:
        self._display.make_way()

    def _entry(self, result: Outcome) -> Entry:
        name = result.problem.name
        self._entries[name] = result_entry(result, self._known[name])
        return self._entries[name]

    def _handouts(self, result: Outcome) -> Iterator[tuple[str, str | bytes]]:
        """After a signal there is no time for those of a large plan, which `--resume` writes."""
        files, is_large = handouts(result), result.problem.customers > _HANDED_OUT_IN_HASTE
        while not (is_large and self._signals.caught) and (file := next(files, None)):
            yield file

    def _trace_roads(self, result: Outcome) -> None:
        """The plan is saved first, as the server may take long, or never answer."""
        if self._folder:
            self._folder.save(result, list(self._entries.values()))
        with road_progress(self._options.progress) as progress, suppress(Interrupted):
            self._signals.raise_if_caught()
            if warning := self._signals.interruptibly(lambda: trace_roads(result, progress)):
                tables.print_warnings([warning])

    def _finish_folder(self, folder: ResultsFolder) -> None:
        """After a signal there may be no time for the report, which `islands report` can write."""
        from islands.report.folders import write_report

        if not self._signals.caught:
            write_report(folder, self._options.tiles)
        tables.print_spared(self._aside, folder.path, folder.spared)
        if not self._is_quiet and not folder.failure:
            tables.print_files(self._out, folder.path, list(folder.written))


def _budget_text(settings: Settings) -> str:
    terms = [_counted(settings.runs, "run")]
    if count := settings.generations:
        terms.append(f"{settings.steps:,} steps" if settings.steps else f"{count} generations")
    if settings.time_limit:
        terms.append(f"{settings.time_limit:g} s in all")
    return ", ".join(terms)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
