"""The options of the command line that the page may give. None of them names a file or a server."""

import shlex
from collections.abc import Callable
from typing import Any

from solver.errors import InputError, suggest
from solver.formats.options import as_mapping

_SINGLE: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("capacity", "speed", "late-cost"), float),
    **dict.fromkeys(("vehicles", "trips"), int),
    **dict.fromkeys(("shift", "max-late", "balance", "depot", "profile", "objective"), str),
}
_LISTS = {"break": "breaks", "traffic": "traffic", "ignore": "ignore"}
_PAIRS = "column", "fleet-column", "read-as"
_FLAG = "open-routes"


def words_of(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"more options: {str(error).lower()}") from None


def read_options(words: list[str]) -> dict[str, Any]:
    """Fields of `ReadOptions`, and perhaps the objective."""
    found, rest = dict[str, Any](), iter(words)
    for word in rest:
        flag, equals, value = word.partition("=")
        if flag not in (known := [f"--{name}" for name in (*_SINGLE, *_LISTS, *_PAIRS, _FLAG)]):
            hint = suggest(flag, known) or f"; it takes {', '.join(known)}"
            raise InputError(f"the screen has no option {flag}{hint}")
        key = _LISTS.get(name := flag[2:], name.replace("-", "_"))
        if name == _FLAG:
            found[key] = True
            continue
        if not (value := value if equals else next(rest, "")):
            raise InputError(f"{flag} needs a value")
        try:
            found[key] = _SINGLE[name](value) if name in _SINGLE else [*found.get(key, ()), value]
        except ValueError:
            raise InputError(f"{flag} must be a number, not {value!r}") from None
    pairs = ((name, name.replace("-", "_")) for name in _PAIRS)
    return found | {key: as_mapping(f"--{name}", found.get(key)) for name, key in pairs}
