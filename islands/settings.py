"""How a problem is to be solved."""

from dataclasses import dataclass

from solver.config import Config, MovesConfig
from solver.errors import InputError, require_choice
from solver.model.definition import validation
from solver.model.solution import OBJECTIVES, Objective

COORDINATORS = ("fuzzy", "fixed")
DEFAULT_RUNS = 10
DEFAULT_GENERATIONS = 200
MOST_THREADS = 256


@dataclass(frozen=True)
class Settings:
    """Checked options with their defaults filled in. See `islands.solve` for their meaning."""

    config: Config
    objective: Objective
    coordinator: str
    runs: int
    generations: int | None
    time_limit: float | None
    migrate_every: int
    seed: int
    steps: int | None = None  # that a run's generations share. By default the config says

    @property
    def is_paper(self) -> bool:
        return isinstance(self.config.operators, MovesConfig)

    @classmethod
    def resolve(
        cls,
        config: Config,
        *,
        objective: Objective,
        coordinator: str = "fuzzy",
        runs: int | None = None,
        generations: int | None = None,
        time_limit: float | None = None,
        migrate_every: int | None = None,
        seed: int = 1,
    ) -> "Settings":
        require_choice("objective", objective, OBJECTIVES)
        require_choice("coordinator", coordinator, COORDINATORS)
        if time_limit is not None:
            time_limit = validation.positive("time limit", time_limit)
        elif generations is None:
            generations = DEFAULT_GENERATIONS
        if runs is None:
            runs = DEFAULT_RUNS if time_limit is None else 1
        if migrate_every is None:
            migrate_every = config.population.migrate_every
        return cls(
            config,
            objective,
            coordinator,
            validation.whole("runs", runs, 1),
            None if generations is None else validation.whole("generations", generations, 1),
            time_limit,
            validation.whole("migrate every", migrate_every, 0),
            validation.whole("seed", seed, 0),
        )


def thread_count(islands: int) -> int:
    if validation.whole("islands", islands, 1) > MOST_THREADS:
        raise InputError(f"islands must be at most {MOST_THREADS} threads; for more, use MPI")
    return islands
