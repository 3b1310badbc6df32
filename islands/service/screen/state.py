"""What the page sends: its lists, its options, its plan, its locks and the time of day."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, get_args

from islands.service.limits import require_size
from islands.service.screen.options import read_options, words_of
from islands.service.screen.renaming import Keys, keys_of, renamed_record, renaming
from islands.service.terms import Terms
from solver.errors import InputError, require_choice
from solver.formats.now import read_now
from solver.formats.options import ReadOptions
from solver.formats.reading import read_problem
from solver.formats.recorded import Recorded, read_recorded
from solver.formats.stored_plan import StoredPlan
from solver.formats.tables.sheet import Row, Sheet
from solver.formats.vroom.values import Value
from solver.model.definition.news import Keep
from solver.model.definition.problem import Problem
from solver.text import decode, parse_json

_MOST_NESTED = 12
_TITLES = "stops", "vehicles"
HEADINGS = "headings"  # the place of that row. The others are "row 1" and so on


class Grid(NamedTuple):
    delimiter: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # one that is to be passed over is empty

    def sheet(self) -> Sheet:
        rows = (Row(f"row {at}", cells) for at, cells in enumerate(self.rows, 1) if any(cells))
        return Sheet([Row(HEADINGS, self.headings), *rows], self.delimiter)


class Lists(NamedTuple):
    stops: Grid
    vehicles: Grid | None
    words: tuple[str, ...]  # options, as on the command line
    during_day: bool


@dataclass(frozen=True)
class State:
    """In the names of its `problem`, which has its locks."""

    lists: Lists
    problem: Problem
    keys: Keys
    routes: dict[str, list[str]] | None  # by vehicle, the ids of its stops
    recorded: Recorded | None
    locks: dict[str, list[str]]  # by list
    reasons: dict[str, list[str]]  # by stop, why the last search left it out: a reason and a text
    now: str | float | None
    keep: Keep | None
    seconds: float | None

    @property
    def plan(self) -> StoredPlan | None:
        if self.routes is None:
            return None
        return StoredPlan.of_names(self.routes, self.problem, self.recorded)


def lists_of(body: bytes, terms: Terms) -> Lists:
    return _lists(_sent(body), terms)


def state_of(body: bytes, terms: Terms) -> State:
    lists = _lists(sent := _sent(body), terms)
    problem, plan = problem_of(lists, terms), sent.get("plan", {}).object()
    keys = keys_of(problem, {t: _texts(sent.get(t, {}).object().get("keys", [])) for t in _TITLES})
    before = (plan.get("keys", {}).object().get(title, {}).members() for title in _TITLES)
    stop, vehicle = (
        renaming({name: key.text() for name, key in own.items()}, keys[title])
        for title, own in zip(_TITLES, before, strict=True)
    )
    routes = {
        vehicle(n): [*map(stop, _texts(r))] for n, r in plan.get("routes", {}).members().items()
    }
    locked = (_texts(sent.get("locks", {}).object().get(title, [])) for title in _TITLES)
    locks = {t: [*map(f, own)] for t, f, own in zip(_TITLES, (stop, vehicle), locked, strict=True)}
    now = sent.get("now", "").text().strip() or None
    recorded = _record(sent, None if now is None else read_now(now, problem))
    if keep := sent.get("keep", "").text():
        require_choice("keep", keep, get_args(Keep))
    return State(
        lists,
        _with_locks(problem, locks) if plan.content else problem,
        keys,
        routes if plan.content else None,
        recorded and renamed_record(recorded, stop, vehicle),
        locks,
        {stop(name): _texts(why) for name, why in plan.get("reasons", {}).members().items()},
        now or (recorded.now if recorded else None),
        keep or None,  # type: ignore[arg-type]
        sent["seconds"].number(0.1) if "seconds" in sent else None,
    )


def _sent(body: bytes) -> Value:
    return Value(parse_json(decode(body), _MOST_NESTED)).object()


def _lists(sent: Value, terms: Terms) -> Lists:
    stops, vehicles = _grid(sent["stops"]), _grid(sent["vehicles"]) if "vehicles" in sent else None
    require_size(len(stops.rows) - 1, len(vehicles.rows) if vehicles else 0, terms.limits)
    words = *_texts(sent.get("options", [])), *words_of(sent.get("more", "").text())
    has_begun = sent.get("now", "").text().strip() or "now" in sent.get("settled", {}).object()
    return Lists(stops, vehicles, words, bool(has_begun))


def _record(sent: Value, now: float | None) -> Recorded | None:
    """The clock may be put back, as far as the time at which the plan was last settled."""
    plan = sent.get("plan", {}).object()
    latest = read_recorded(plan["times"].content) if "times" in plan else None
    if (
        latest
        and latest.now is not None
        and "settled" in sent
        and (now is None or now < latest.now)
    ):
        return read_recorded(sent["settled"].content)
    return latest


def _with_locks(problem: Problem, locks: dict[str, list[str]]) -> Problem:
    news, numbers = problem.news, {name: stop for stop, name in enumerate(problem.ids)}
    stops = filter(problem.is_customer, (numbers.get(name, 0) for name in locks["stops"]))
    vehicles = filter(problem.roster.number_of, locks["vehicles"])
    news = replace(
        news,
        locked_stops={**news.locked_stops, **dict.fromkeys(stops, "order")},
        locked_vehicles={**news.locked_vehicles, **dict.fromkeys(vehicles, "route")},
    )
    return problem.with_news(news)


def options_of(lists: Lists, terms: Terms) -> tuple[ReadOptions, str | None]:
    """And the objective. A speed takes the place of the server's roads."""
    given, own = read_options(list(lists.words)), terms.reading
    if "speed" not in given:
        given |= {"speed": own.speed, "roads": own.roads}
    objective, fleet = given.pop("objective", None), lists.vehicles and lists.vehicles.sheet()
    given |= {"fleet": fleet, "geocoder": own.geocoder, "during_day": lists.during_day}
    return ReadOptions(**given), objective


@lru_cache(maxsize=2)
def problem_of(lists: Lists, terms: Terms) -> Problem:
    """Kept, so that a stop that is dragged is checked at once, even on roads."""
    options, objective = options_of(lists, terms)
    problem = read_problem(lists.stops.sheet(), options)
    require_size(problem.customers, len(problem.fleet), terms.limits)
    return problem.for_objective(objective)  # type: ignore[arg-type]


def _grid(sent: Value) -> Grid:
    own = sent.object()
    headings = tuple(text.strip() for text in _texts(own["headings"]))
    if not any(headings):
        raise InputError(f"{sent.path}: {HEADINGS}: they are all blank")
    rows = (tuple(text.strip() for text in _texts(row)) for row in own["rows"].items())
    return Grid(own.get("delimiter", "").text()[:1], headings, tuple(rows))


def _texts(sent: Value) -> list[str]:
    return [each.text() for each in sent.items()]
