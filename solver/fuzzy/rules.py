"""Fuzzy sets and rules as a preset writes them."""

import re
from dataclasses import dataclass
from itertools import pairwise, product

from solver.errors import InputError, suggest
from solver.fuzzy.variables import COORDINATORS, Links

Trapezium = tuple[float, float, float, float]
Sets = dict[str, dict[str, Trapezium]]  # by variable and term
NARROWEST_OUTPUT = 0.05  # outputs are sampled, so a narrower set could fall between samples


@dataclass(frozen=True)
class Rule:
    """Terms by variable: if all of `conditions` hold, then each of `conclusions` does."""

    conditions: dict[str, str]
    conclusions: dict[str, str]


def parse_sets(variable: str, terms: object, links: Links = COORDINATORS) -> dict[str, Trapezium]:
    if not isinstance(terms, dict) or not terms:
        raise InputError(f"sets.{variable} must be a table of terms")
    sets = {term: _trapezium(f"sets.{variable}.{term}", corners) for term, corners in terms.items()}
    if any(variable in outputs for _, outputs in links.values()):
        for term, corners in sets.items():
            if corners[3] - corners[0] < NARROWEST_OUTPUT:
                raise InputError(f"sets.{variable}.{term} must be {NARROWEST_OUTPUT} wide or more")
    if any(variable in inputs for inputs, _ in links.values()):
        corners_seen = sorted({0.0, 1.0}.union(*sets.values()))
        for value in corners_seen + [(low + high) / 2 for low, high in pairwise(corners_seen)]:
            if not any(a < value < d or b <= value <= c for a, b, c, d in sets.values()):
                raise InputError(f"sets.{variable}: no term covers the value {value:g}")
    return sets


def _trapezium(key: str, corners: object) -> Trapezium:
    if (
        not isinstance(corners, list)
        or len(corners) not in (3, 4)
        or any(type(corner) not in (int, float) or not 0 <= corner <= 1 for corner in corners)
        or corners != sorted(corners)
    ):
        raise InputError(f"{key} must be 3 or 4 rising numbers from 0 to 1, not {corners!r}")
    return float(corners[0]), float(corners[1]), float(corners[-2]), float(corners[-1])


def parse_rules(
    coordinator: str, sentences: object, sets: Sets, links: Links = COORDINATORS
) -> list[Rule]:
    if not isinstance(sentences, list):
        raise InputError(f"rules.{coordinator} must be a list of sentences")
    inputs, outputs = links[coordinator]
    rules = []
    for number, sentence in enumerate(sentences, start=1):
        place = f"rules.{coordinator}, rule {number}"
        parts = re.fullmatch(r"if (.+) then (.+)", " ".join(str(sentence).split()), re.I)
        if parts is None:
            raise InputError(
                f"{place}: {sentence!r} should read 'if A is X and B is Y then C is Z'"
            )
        cases, ends = _terms(parts[1], inputs, sets, place), _terms(parts[2], outputs, sets, place)
        if any(len(terms) > 1 for terms in ends.values()):
            raise InputError(f"{place}: 'or' can't follow 'then'")
        conclusions = {variable: terms[0] for variable, terms in ends.items()}
        # Rules join by their maximum, as alternatives do, so each case can be a rule of its own.
        for case in product(*cases.values()):
            rules.append(Rule(dict(zip(cases, case, strict=True)), conclusions))
    read = variables_read(rules)
    for output, *terms in product(outputs, *(sets[variable] for variable in read)):
        state = dict(zip(read, terms, strict=True))
        if not any(
            output in r.conclusions and r.conditions.items() <= state.items() for r in rules
        ):
            when = " and ".join(f"{variable} is {term}" for variable, term in state.items())
            raise InputError(f"rules.{coordinator}: no rule sets {output} when {when or 'asked'}")
    return rules


def variables_read(rules: list[Rule]) -> list[str]:
    return list(dict.fromkeys(variable for rule in rules for variable in rule.conditions))


def _terms(clauses: str, allowed: tuple[str, ...], sets: Sets, place: str) -> dict[str, list[str]]:
    terms = {}
    for clause in re.split(" and ", clauses, flags=re.I):
        words = re.fullmatch(r"(\S+) is (\S+(?: or \S+)*)", clause, re.I)
        if words is None or words[1] in terms:
            raise InputError(f"{place}: {clause!r} should read 'VARIABLE is TERM', once a variable")
        variable, alternatives = words[1], words[2].split()[::2]
        if variable not in allowed:
            raise InputError(f"{place}: {variable!r} is not one of {', '.join(allowed)}")
        for term in alternatives:
            if term not in sets[variable]:
                hint = suggest(term, sets[variable]) or f"; it has {', '.join(sets[variable])}"
                raise InputError(f"{place}: {variable} has no term {term!r}{hint}")
        terms[variable] = alternatives
    return terms
