"""A results folder's last files."""

from islands import catalog
from islands.outcome import Outcome
from islands.output.courses import trace_roads
from islands.output.document import result_entry
from islands.output.file_names import REPORT
from islands.report.handouts import handouts
from islands.report.page import page_text, read_folders
from islands.storage.folder import ResultsFolder
from solver.roads.table import Progress, silent


def write_report(folder: ResultsFolder, tiles: str | None) -> None:
    if not folder.failure:
        folder.hand_out(REPORT, page_text(read_folders([folder.path]), [], folder.path, tiles))


def write_checked(
    folder: ResultsFolder, result: Outcome, tiles: str | None = None, progress: Progress = silent
) -> str:
    """All the files of a plan that was given. Returns a warning if its roads can't be drawn."""
    folder.keep_input(result.problem)
    warning = trace_roads(result, progress)
    entry = result_entry(result, catalog.best_known(result.problem, result.objective))
    folder.conclude(result, [entry], handouts(result))
    write_report(folder, tiles)
    return warning
