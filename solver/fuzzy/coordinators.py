"""Mamdani max-min inference with centre-of-gravity defuzzification.

scikit-fuzzy builds the sets and finds the centres. Its `control` package would do the whole job,
but takes longer than a generation of the search, so it serves as the tests' oracle instead.
"""

import numpy as np

from solver.fuzzy.library import centroid, trapmf
from solver.fuzzy.rules import Rule, Sets, Trapezium, variables_read
from solver.fuzzy.variables import (
    COORDINATORS,
    EFFORT_COORDINATORS,
    RATE_COORDINATORS,
    Observation,
    Rates,
    Shares,
)

UNIVERSE = np.linspace(0, 1, 41)
_LEVELS = 50  # to which a situation is rounded


class FuzzyCoordinator:
    """The paper's four coordinators, in a chain."""

    def __init__(self, sets: Sets, rules: dict[str, list[Rule]]) -> None:
        self._chain = _RuleBases(sets, {name: rules[name] for name in RATE_COORDINATORS})

    def decide(self, observation: Observation) -> tuple[float, Rates]:
        """The phase, from 0 (diversify) to 1 (intensify), and the rates."""
        values = self._chain.conclude(observation._asdict())
        return values["phase"], Rates(*(values[rate] for rate in Rates._fields))


class EffortCoordinator:
    """Those of a preset's own, if it has any. What `held` gives is not inferred."""

    def __init__(self, sets: Sets, rules: dict[str, list[Rule]], held: Shares) -> None:
        own = {name: rules[name] for name in EFFORT_COORDINATORS if name in rules}
        self._bases, self._held = _RuleBases(sets, own), held
        self._situation: Shares | None = None
        self._effort: Shares = {}

    def decide(self, situation: Shares) -> Shares:
        # Coarse, to spare most inferences, and to keep the clock's jitter out of a run's course.
        coarse = {name: round(value * _LEVELS) / _LEVELS for name, value in situation.items()}
        if coarse != self._situation:
            self._situation, self._effort = coarse, self._bases.conclude(coarse) | self._held
        return self._effort


def read_clock(courses: dict[str, list[float]], progress: float) -> Shares:
    """Each course's values are spread evenly over a run, from its start to its end."""
    return {
        name: float(np.interp(progress * (len(course) - 1), range(len(course)), course))
        for name, course in courses.items()
    }


class _RuleBases:
    """Each may read what those before it conclude."""

    def __init__(self, sets: Sets, rules: dict[str, list[Rule]]) -> None:
        self._inputs = {base: variables_read(its_rules) for base, its_rules in rules.items()}
        linked = {name for base in rules for name in (*self._inputs[base], *COORDINATORS[base][1])}
        self._variables = {name: Variable(sets[name]) for name in linked}
        self._rules = rules

    def conclude(self, observed: Shares) -> Shares:
        concluded: Shares = {}
        degrees: dict[str, dict[str, float]] = {}
        for name in self._rules:
            for variable in self._inputs[name]:
                if variable not in degrees:
                    value = concluded[variable] if variable in concluded else observed[variable]
                    degrees[variable] = self._variables[variable].fuzzify(value)
            concluded |= self._infer(name, degrees)
        return concluded

    def _infer(self, name: str, degrees: dict[str, dict[str, float]]) -> dict[str, float]:
        cuts: dict[str, dict[str, float]] = {output: {} for output in COORDINATORS[name][1]}
        for rule in self._rules[name]:
            strength = min([degrees[variable][term] for variable, term in rule.conditions.items()])
            if strength > 0:
                for output, term in rule.conclusions.items():
                    cuts[output][term] = max(cuts[output].get(term, 0.0), strength)
        return {output: self._variables[output].defuzzify(cut) for output, cut in cuts.items()}


class Variable:
    def __init__(self, terms: dict[str, Trapezium]) -> None:
        # An input's sets are straight between corners, so sampling there loses nothing.
        self._corners = np.array(sorted({0.0, 1.0}.union(*terms.values())))
        self._at_corners = {term: trapmf(self._corners, s) for term, s in terms.items()}
        self._sampled = {term: trapmf(UNIVERSE, s) for term, s in terms.items()}
        self._universe = UNIVERSE.tolist()  # `centroid` loops, and lists are quicker to index
        self._last: tuple[dict[str, float], float] = {}, 0.0

    def fuzzify(self, value: float) -> dict[str, float]:
        return {
            term: float(np.interp(value, self._corners, membership))
            for term, membership in self._at_corners.items()
        }

    def defuzzify(self, cuts: dict[str, float]) -> float:
        if cuts != self._last[0]:
            union = np.zeros(len(UNIVERSE))
            for term, cut in cuts.items():
                np.maximum(union, np.minimum(self._sampled[term], cut), out=union)
            self._last = cuts, float(centroid(self._universe, union.tolist()))
        return self._last[1]
