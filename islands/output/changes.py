"""How a plan differs from the one that it was started from, in words."""

from islands.outcome import Outcome
from solver.formats.stored_plan import as_label


def changes_of(result: Outcome) -> dict[str, list[str]]:
    """Empty for a new plan, and for a benchmark of which nothing was to be kept."""
    changes, problem = result.changes, result.problem
    if not changes or (problem.source.is_benchmark and not problem.commitments):
        return {}
    found = {
        "Added": [f"{each.id} ({as_label(each.after)})" for each in changes.added],
        "Dropped": [f"{each.id} ({as_label(each.before)})" for each in changes.dropped],
        "Moved": [
            f"{each.id} ({as_label(each.before)} to {as_label(each.after)})"
            for each in changes.moved
        ],
        "Failed": [problem.ids[stop] for stop in result.failed],
        "Print again": [*map(as_label, changes.reprint)] or ["no sheet"],
        "Take back": [f"the sheet of {as_label(name)}" for name in changes.withdrawn],
    }
    return {label: texts for label, texts in found.items() if texts}
