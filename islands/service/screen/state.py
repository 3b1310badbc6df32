"""What the page sends: its lists, the plan that it last took, and the time of day.

Only a search, a move by hand or a download changes that plan.
"""

import re
from dataclasses import dataclass, replace
from typing import Any, get_args

from islands.service.screen.grids import texts_of
from islands.service.screen.keys import Keys, keys_of, new_names
from islands.service.screen.lists import Lists, lists_of, problem_of
from islands.service.terms import Terms
from solver.errors import require_choice
from solver.formats.recorded import read_recorded
from solver.formats.stored_plan import StoredPlan
from solver.formats.vroom.values import Value
from solver.model.definition.news import Keep
from solver.model.definition.problem import Problem
from solver.text import decode, parse_json

_MOST_NESTED = 12
_TYPED_TIME = re.compile(r"(?<![\w:.-])(\d\d?)(?:[.,h ]?(\d\d))?$")  # as 1030, 10.30 or 10


@dataclass(frozen=True)
class State:
    lists: Lists
    problem: Problem
    keys: Keys
    plan: StoredPlan | None  # in that problem's names
    reasons: dict[
        str, tuple[str, ...]
    ]  # by stop, why the last search left it out: a word and a text
    changes: Any  # that the last search made
    now: str | None
    sent: Value

    @property
    def keep(self) -> Keep | None:
        if keep := self.sent.get("keep", "").text():
            require_choice("keep", keep, get_args(Keep))
        return keep or None  # type: ignore[return-value]

    @property
    def seconds(self) -> float | None:
        return self.sent["seconds"].number(0.1) if "seconds" in self.sent else None

    def with_locks(self) -> Problem:
        problem, keys, locks = self.problem, self.keys, set(texts_of(self.sent.get("locks", [])))
        stops = (
            s for s in problem.customer_numbers.tolist() if keys.of_stop(problem.ids[s]) in locks
        )
        names = map(problem.roster.name, range(1, problem.roster.size + 1))
        vehicles = (name for name in names if keys.of_vehicle(name) in locks)
        news = replace(
            problem.news,
            locked_stops={**problem.news.locked_stops, **dict.fromkeys(stops, "order")},
            locked_vehicles={**problem.news.locked_vehicles, **dict.fromkeys(vehicles, "route")},
        )
        return problem.with_news(news)


def lists_in(body: bytes, terms: Terms) -> tuple[Lists, Value, Value]:
    """Also returns all that was sent, and the plan in that."""
    sent = Value(parse_json(decode(body), _MOST_NESTED)).object()
    plan = Value(parse_json(sent.get("plan", "{}").text(), _MOST_NESTED), "plan").object()
    has_begun = sent.get("now", "").text().strip() or "now" in plan.get("times", {}).object()
    return lists_of(sent, terms, during_day=bool(plan.content and has_begun)), sent, plan


def state_of(body: bytes, terms: Terms) -> State:
    lists, sent, plan = lists_in(body, terms)
    keys = keys_of(problem := problem_of(lists, terms), lists)
    if not plan.content:
        return State(lists, problem, keys, None, {}, {}, None, sent)
    before = (plan["keys"].object().get(title, {}).members() for title in Keys._fields)
    stops, vehicles = (
        new_names({name: key.text() for name, key in own.items()}, now)
        for own, now in zip(before, keys, strict=True)
    )
    routes = {name: texts_of(route) for name, route in plan["routes"].members().items()}
    recorded = read_recorded(plan["times"].content) if "times" in plan else None
    stored = StoredPlan.of_names(routes, problem, recorded).renamed(stops, vehicles)
    reasons = {stops.get(s, s): texts_of(why) for s, why in plan["reasons"].members().items()}
    now = sent.get("now", "").text().strip()
    if problem.clock:
        now = _TYPED_TIME.sub(lambda time: f"{time[1]}:{time[2] or '00'}", now)
    changes = plan.get("changes", {}).content
    return State(lists, problem, keys, stored, reasons, changes, now or None, sent)
