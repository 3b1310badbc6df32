"""The options of the command line that the page may give."""

import shlex
from typing import Any

from solver.errors import InputError, suggest
from solver.formats.options import OPTIONS, flag_of

_NAMES = {flag_of(name): name for name, option in OPTIONS.items() if option.is_safe}
_NAMES["--objective"] = "objective"


def words_of(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"more options: {str(error).lower()}") from None


def read_options(words: list[str]) -> dict[str, Any]:
    """Arguments for `ReadOptions`, and perhaps the objective."""
    found, rest = dict[str, Any](), iter(words)
    for word in rest:
        flag, equals, value = word.partition("=")
        if flag not in _NAMES:
            hint = suggest(flag, _NAMES) or f"; it takes {', '.join(_NAMES)}"
            raise InputError(f"the screen has no option {flag}{hint}")
        option = OPTIONS.get(name := _NAMES[flag])
        if option and not (option.metavar or option.choices):
            found[name] = True
        elif value := value if equals else next(rest, ""):
            found[name] = [*found.get(name, ()), value] if option and option.is_repeated else value
        else:
            raise InputError(f"{flag} needs a value")
    return found
