"""How displays and files follow a solve."""

from islands.outcome import IslandStatus, Outcome, Progress
from solver.model.definition.problem import Problem


class Listener:
    """Hears of the runs as they go. The methods do nothing unless overridden."""

    wants_every_generation = False

    def closing_seconds(self, problem: Problem) -> float:
        """What it needs of a time limit, once the search has ended."""
        return 0.0

    def progressed(self, progress: Progress) -> None:
        """Several times a second."""

    def traced(self, instance: str, run: int, rows: list[IslandStatus]) -> None:
        """Every generation of every island, if wanted."""

    def advanced(self, result: Outcome) -> None:
        """The result so far, several times a second. Its last run may be unfinished."""
