"""Where a job's progress and results go: the terminal, standard output and the results folder."""

import signal
import sys
from argparse import Namespace

from islands import catalog
from islands.listener import Listener
from islands.output import tables
from islands.output.document import Entry, document_text, result_entry
from islands.output.progress import ProgressDisplay
from islands.output.terminal import console, say
from islands.output.vroom_answer import answer_text
from islands.results import Progress, Result
from islands.settings import Settings
from islands.storage.folder import ResultsFolder
from solver.model.problem import Problem


class Presenter(Listener):
    def __init__(
        self,
        options: Namespace,
        problems: list[Problem],
        settings: Settings,
        folder: ResultsFolder | None,
    ) -> None:
        self._options, self._problems, self._settings = options, problems, settings
        self._folder = folder
        mode = options.progress
        if mode == "auto":
            # VROOM writes nothing to standard error unless it fails.
            mode = "live" if sys.stderr.isatty() else "none" if options.format else "plain"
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
        self._known = {
            p.name: catalog.best_known(p, options.objective or p.objective) for p in problems
        }
        self._entries = folder.earlier_entries() if folder else {}
        self._results: list[Result] = []

    @property
    def any_unserved(self) -> bool:
        return any(result.unserved for result in self._results)

    def open(self, islands: int) -> None:
        settings, count = self._settings, len(self._problems)
        budget = [f"{settings.generations} generations"] if settings.generations else []
        budget += [f"{settings.time_limit:g} s in all"] if settings.time_limit else []
        if not self._is_quiet:
            size = f"{_counted(count, 'instance')} on {_counted(islands, 'island')}"
            terms = [_counted(settings.runs, "run"), *budget, f"{settings.coordinator} rates"]
            say(self._out, f"{size}: {', '.join(terms)}")

    def progressed(self, progress: Progress) -> None:
        self._display.progressed(progress)

    def advanced(self, result: Result) -> None:
        if self._folder and self._folder.is_due(result):
            self._record(result)

    def conclude(self, result: Result) -> None:
        """An instance has ended."""
        self._results.append(result)
        entry = self._record(result)
        was_interrupted_by_progress = self._display.make_way()
        self._display.instances_done += 1
        if not self._is_quiet:
            self._table.add(entry, under_heading=was_interrupted_by_progress)
            tables.print_unserved(self._out, result)
            tables.print_skipped(self._out, result)

    def finish(self, caught: int) -> None:
        self._display.make_way()
        entries = list(self._entries.values())
        if self._options.json:
            sys.stdout.write(document_text(entries))
        elif self._options.format:
            sys.stdout.writelines(map(answer_text, self._results))
        elif entries:
            tables.print_closing(self._out, entries)
            is_unsaved = self._folder is not None and self._folder.failure
            for result in self._results:
                is_own = self._known[result.problem.name] is None and self._folder is None
                if len(self._problems) == 1 or is_own or is_unsaved:
                    tables.print_routes(self._out, result)
        if caught:
            hint = "; add --resume to go on" if self._folder else ""
            say(self._aside, f"Interrupted by {signal.Signals(caught).name}{hint}.", "yellow")

    def close(self) -> None:
        self._display.make_way()

    def _record(self, result: Result) -> Entry:
        name = result.problem.name
        self._entries[name] = result_entry(result, self._known[name])
        if self._folder:
            self._folder.save(result, list(self._entries.values()))
        return self._entries[name]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
