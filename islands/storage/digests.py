"""A job's input as a text for each field, by the field's name.

A field at its default is left out, so adding or moving a field changes nothing that is stored.
"""

import hashlib
import inspect
from collections.abc import Iterable, Mapping, Set
from dataclasses import MISSING, fields, is_dataclass
from numbers import Real
from typing import Any

import numpy as np

from solver.model.definition.commitments import Commitments
from solver.model.definition.problem import Problem
from solver.model.definition.vehicle import Vehicle
from solver.model.solution import Routes

Digests = dict[str, dict[str, str]]  # by owner and field

_HASHED = "#"  # This marks a hash. Any other text is the value itself.


def input_digests(problem: Problem, start: Routes | None) -> Digests:
    blank = Problem(coordinates=np.zeros((problem.stops, 2)))
    own = {"customers": _text(problem.customers)}
    for name in _problem_fields():
        value = getattr(problem, name)
        if value is not None and (text := _text(value)) != _text(getattr(blank, name)):
            own[name] = text
    if problem.fleet:
        own["fleet"] = _text([kind.count for kind in problem.fleet])
    if start is not None:
        own["start"] = _text(start)
    if problem.commitments:
        own["commitments"] = _text(_commitments(problem, problem.commitments))
    of_vehicles, usual = {}, Vehicle()
    for name in (field.name for field in fields(Vehicle)):
        values = [_plain(getattr(kind, name)) for kind in problem.fleet]
        if any(value != _plain(getattr(usual, name)) for value in values):
            of_vehicles[name] = _text(values)
    return {"problem": own, "vehicles": of_vehicles}


def differing_fields(before: Digests, now: Digests) -> list[str]:
    """Their names, with both values where those are short."""
    blank, found = Problem(coordinates=[(0, 0)]), []
    for name in _differing(before["problem"], now["problem"]):
        default = _text(getattr(blank, name, ()))
        values = [each["problem"].get(name, default) for each in (before, now)]
        is_hashed = any(value.startswith(_HASHED) for value in values)
        found.append(name if is_hashed else f"{name} ({values[0]} then, {values[1]} now)")
    of_vehicles = _differing(before["vehicles"], now["vehicles"])
    return found + [f"{name} of its vehicles" for name in of_vehicles]


def _problem_fields() -> list[str]:
    """A name and notes change no plan, and the fleet is digested by its own fields."""
    names = inspect.signature(Problem).parameters
    return [name for name in names if name not in ("name", "notes", "fleet")]


def _commitments(problem: Problem, kept: Commitments) -> dict[str, object]:
    """Only which stops are barred counts, since the wording of the reasons may change."""
    pasts = {number: problem.roster.vehicle(number).past for number in kept.routes}
    return _stated(kept) | {"barred": set(kept.barred), "pasts": pasts}


def _differing(before: dict[str, str], now: dict[str, str]) -> list[str]:
    return [name for name in before | now if before.get(name) != now.get(name)]


def _text(value: object) -> str:
    if value is None or isinstance(value, str | Real | np.generic):
        return str(value)
    return _HASHED + _hash(ascii(_plain(value)).encode())


def _plain(value: Any) -> Any:
    """The value as lists, floats and text, which don't depend on its types or their order."""
    if value is None or isinstance(value, str):
        return value and str(value)
    if isinstance(value, np.ndarray):
        return [*value.shape, _hash(np.ascontiguousarray(value, "<f8").data)]
    if is_dataclass(value) or hasattr(value, "_fields"):
        return _plain(_stated(value))
    if isinstance(value, Mapping):
        return [[_plain(key), _plain(value[key])] for key in sorted(value)]
    if isinstance(value, Iterable):
        return list(map(_plain, sorted(value) if isinstance(value, Set) else value))
    return float(value)


def _stated(record: Any) -> dict[str, object]:
    """The fields of a dataclass or a named tuple that are not at their defaults."""
    if is_dataclass(record):
        made = {f.name: f.default_factory() for f in fields(record) if callable(f.default_factory)}
        defaults = {field.name: field.default for field in fields(record)} | made
    else:
        defaults = dict.fromkeys(record._fields, MISSING) | record._field_defaults
    return {
        name: getattr(record, name)
        for name, default in defaults.items()
        if default is MISSING or _plain(getattr(record, name)) != _plain(default)
    }


def _hash(content: bytes | memoryview) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
