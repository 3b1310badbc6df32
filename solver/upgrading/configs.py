"""The rule bases of `retired.toml`, translated into the thresholds of `[schedule]`.

A threshold lies where one term of a variable gives way to the next. The rules are asked about each
case that those terms tell apart, and the thresholds that decide most nearly the same are chosen.
"""

import math
import re
import tomllib
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from solver.fuzzy.coordinators import Variable
from solver.fuzzy.rules import Rule, Sets, parse_rules, parse_sets, variables_read
from solver.fuzzy.variables import SITUATION, Links
from solver.model.definition.validation import not_negative
from solver.notices import warn

Document = dict[str, Any]
Terms = dict[str, str]  # by variable

_OUTLOOK = ("size", "room", "cycles", "allowance")
LINKS: Links = {
    "cooling": (_OUTLOOK, ("first_cycle",)),
    "decomposition": ((*SITUATION, *_OUTLOOK), ("subproblem_share",)),
    "polishing": ((*SITUATION, "routes"), ("polishing_share",)),
}
RETIRED = {*_OUTLOOK, "first_cycle", "routes", "polishing_share", "cooling", "polishing"}

# The value 1 of a retired variable stood for so many of each.
_CUSTOMERS, _ROUTES, _CYCLES, _STEPS = 1_000, 20, 6, 100_000
_NO_ROOM, _LITTLE_ROOM, _SLACK = 0.0, 0.5, 1.0
_NEVER = 10**9  # No problem reaches this threshold.
_SAMPLES = 1_000
# These are shares of a run or of its steps.
_TOLERANCE, _NEGLIGIBLE, _SHORTEST_SINGLE_CYCLE = 0.1, 0.02, 0.15


class _Thresholds(NamedTuple):
    size: float
    cycles: float
    allowance: float


class _Case(NamedTuple):
    """Runs from these values up to the next case's, and what the retired rules decide for them."""

    size: float
    room: float
    cycles: float
    allowance: float
    usual_allowance: float
    first_cycle: float
    decomposition: list[Rule]
    has_subproblems: bool


def upgraded_config(given: Document, preset: Document) -> Document:
    """A config file in today's terms. One that names nothing retired is returned as it is."""
    tables = {part: given.get(part, {}) for part in ("sets", "rules", "schedule")}
    words = re.findall(r"\w+", ascii([tables["sets"], tables["rules"]]))
    if RETIRED.isdisjoint(words) or not all(isinstance(each, dict) for each in tables.values()):
        return given
    retired = tomllib.loads(Path(__file__).with_name("retired.toml").read_text("utf-8"))
    corners = preset["sets"] | retired["sets"] | tables["sets"]
    sets = {name: parse_sets(name, terms, LINKS) for name, terms in corners.items()}
    sentences = retired["rules"] | tables["rules"]
    rules = {name: parse_rules(name, sentences[name], sets, LINKS) for name in LINKS}
    stated = tables["schedule"]
    schedule, decomposition = translated(sets, rules, stated)
    for key, value in schedule.items():
        if stated.get(key, value) != value:
            warn(f"schedule.{key} gives way to the retired rules, which make it {value:g}")
    return given | {
        "sets": without_retired(tables["sets"]),
        "rules": without_retired(tables["rules"]) | {"decomposition": _sentences(decomposition)},
        "schedule": stated | schedule,
    }


def without_retired(table: Document) -> Document:
    return {name: entry for name, entry in table.items() if name not in RETIRED}


def translated(
    sets: Sets, rules: dict[str, list[Rule]], stated: Document
) -> tuple[dict[str, float], list[Rule]]:
    """Today's `[schedule]` and rules of decomposition.

    Beside the retired rules, the `stated` schedule could only keep a run from subproblems.
    """
    least_customers, least_routes, least_steps = (
        not_negative(f"schedule.{key}", stated.get(key, 0))
        for key in ("large_customers", "large_routes", "subproblem_steps")
    )
    least = _Thresholds(least_customers / _CUSTOMERS, 0.0, least_steps / _STEPS)
    cases = _cases(sets, rules, least)
    edges = (sorted({getattr(case, name) for case in cases}) for name in _Thresholds._fields)
    candidates = map(_Thresholds._make, product(*([*each, math.inf] for each in edges)))
    allowed = (each for each in candidates if each.allowance >= least.allowance)
    chosen = min(allowed, key=lambda thresholds: _misfit(cases, thresholds))
    routes = max(chosen.size * _ROUTES, least_routes if chosen.size >= least.size else 0)
    schedule = {
        "least_cycles": round(min(chosen.cycles * _CYCLES, _NEVER), 1),
        "large_customers": round(min(chosen.size * _CUSTOMERS, _NEVER)),
        "large_routes": round(min(routes, _NEVER)),
        "subproblem_steps": round(min(chosen.allowance * _STEPS, _NEVER)),
    }
    nearest = ", ".join(f"{key} = {value}" for key, value in schedule.items())
    error = max(abs(_first_cycle(case, chosen) - case.first_cycle) for case in cases)
    if error > _TOLERANCE or routes > chosen.size * _ROUTES + 1:
        _warn_of("rules.cooling", nearest)
    used = [case.decomposition for case in cases if _has_subproblems(case, chosen)]
    decomposition = max(used, key=used.count, default=cases[-1].decomposition)
    is_mixed = any(each != decomposition for each in used)
    if is_mixed or any(_has_subproblems(case, chosen) != case.has_subproblems for case in cases):
        _warn_of("rules.decomposition", f"{nearest}, with the rules for most large problems")
    return schedule | {"polishing_from": _polishing_from(sets, rules["polishing"])}, decomposition


def _cases(sets: Sets, rules: dict[str, list[Rule]], least: _Thresholds) -> list[_Case]:
    sizes = _bands(sets, "size", least.size)
    rooms = {room: _strongest(sets, "room", [room])[0] for room in (_NO_ROOM, _LITTLE_ROOM, _SLACK)}
    bands = sizes, rooms, _bands(sets, "cycles"), _bands(sets, "allowance", least.allowance)
    cases = []
    for values in product(*bands):
        size, room, cycles, allowance = values
        terms = {name: own[at] for name, own, at in zip(_OUTLOOK, bands, values, strict=True)}
        _, full_from, full_to, _ = sets["allowance"][terms["allowance"]]
        usual_allowance = max((full_from + full_to) / 2, allowance, 1 / _SAMPLES)
        first_cycle = _conclusion(sets, _narrowed(sets, rules["cooling"], terms), "first_cycle")
        first_cycle = first_cycle if first_cycle >= _SHORTEST_SINGLE_CYCLE else 0.0
        own = _narrowed(sets, rules["decomposition"], terms)
        is_wanted = any(_conclusion(sets, [rule], "subproblem_share") > _NEGLIGIBLE for rule in own)
        has_subproblems = is_wanted and size >= least.size and allowance >= least.allowance
        cases.append(
            _Case(size, room, cycles, allowance, usual_allowance, first_cycle, own, has_subproblems)
        )
    return cases


def _misfit(cases: list[_Case], thresholds: _Thresholds) -> tuple[int, float]:
    """The cases that get the other kind of cooling, and then the time that is spent otherwise."""
    other_kind, time = 0, 0.0
    for case in cases:
        before, now = case.first_cycle, _first_cycle(case, thresholds)
        other_kind += (before > 0) != (now > 0)
        for_subproblems = (1 - now) * _has_subproblems(case, thresholds)
        time += abs(now - before) + abs(for_subproblems - (1 - before) * case.has_subproblems)
    return other_kind, time


def _has_subproblems(case: _Case, thresholds: _Thresholds) -> bool:
    return case.size >= thresholds.size and case.allowance >= thresholds.allowance


def _first_cycle(case: _Case, thresholds: _Thresholds) -> float:
    """What `choose_schedule` made of thresholds when they took the rules' place."""
    if case.room == _SLACK or (case.size < thresholds.size and case.cycles >= thresholds.cycles):
        return 0.0
    if not _has_subproblems(case, thresholds):
        return 0.95
    share = max(0.6 * thresholds.allowance / case.usual_allowance, 0.25)
    return share + 0.2 * (case.room == _NO_ROOM)


def _polishing_from(sets: Sets, rules: list[Rule]) -> float:
    """Today one route is polished throughout, and several from a point of the run onwards."""
    moments = _bands(sets, "progress")
    fleets = zip((True, False, False), _strongest(sets, "routes", [1, 1 / 2, 1 / 100]), strict=True)
    others = [name for name in variables_read(rules) if name not in ("routes", "progress")]
    states = list(product(*(sets[name] for name in others)))
    shares = []
    for (is_one, routes), progress, state in product(fleets, moments, states):
        terms = dict(zip(others, state, strict=True))
        own = _narrowed(sets, rules, terms | {"routes": routes, "progress": moments[progress]})
        shares.append((is_one, progress, _conclusion(sets, own, "polishing_share")))

    def errors(begins: float) -> list[float]:
        return [
            abs(share - (0.98 if is_one else 0.9 if progress >= begins else 0.0))
            for is_one, progress, share in shares
        ]

    begins = min([*moments, 1.0], key=lambda each: sum(errors(each)))
    if max(errors(begins)) > _TOLERANCE:
        _warn_of("rules.polishing", f"polishing_from = {begins}")
    return begins


def _bands(sets: Sets, variable: str, extra_edge: float = 0.0) -> dict[float, str]:
    """The strongest term of a variable, by the value from which it is so."""
    middles = [(step + 0.5) / _SAMPLES for step in range(_SAMPLES + 1)]
    terms = _strongest(sets, variable, middles)
    changes = (step for step in range(1, _SAMPLES + 1) if terms[step] != terms[step - 1])
    edges = sorted({0.0, extra_edge, *(step / _SAMPLES for step in changes)})
    return {edge: terms[min(round(edge * _SAMPLES), _SAMPLES)] for edge in edges}


def _strongest(sets: Sets, variable: str, values: list[float]) -> list[str]:
    fuzzified = map(Variable(sets[variable]).fuzzify, values)
    return [max(degrees, key=degrees.__getitem__) for degrees in fuzzified]


def _narrowed(sets: Sets, rules: list[Rule], terms: Terms) -> list[Rule]:
    """The rules that apply where `terms` hold, with only their other conditions."""
    narrowed = []
    for rule in rules:
        if all(terms.get(name, term) == term for name, term in rule.conditions.items()):
            rest = {name: term for name, term in rule.conditions.items() if name not in terms}
            # A rule needs a condition, so one that has none left is stated for every depth.
            conditions = [rest] if rest else [{"depth": term} for term in sets["depth"]]
            narrowed += [Rule(each, rule.conclusions) for each in conditions]
    return narrowed


def _conclusion(sets: Sets, rules: list[Rule], output: str) -> float:
    """The output's value if all these rules fire fully."""
    return Variable(sets[output]).defuzzify({rule.conclusions[output]: 1.0 for rule in rules})


def _sentences(rules: list[Rule]) -> list[str]:
    def clauses(terms: Terms) -> str:
        return " and ".join(f"{variable} is {term}" for variable, term in terms.items())

    return [f"if {clauses(rule.conditions)} then {clauses(rule.conclusions)}" for rule in rules]


def _warn_of(rule_base: str, nearest: str) -> None:
    warn(f"[schedule] can't say all that the retired {rule_base} did; the nearest is {nearest}")
