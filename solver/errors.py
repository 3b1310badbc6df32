"""The error for input that the user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, option or argument is wrong. The message names the place and the cause."""


class RoadError(InputError):
    """OSRM is missing, can't be reached, or gives no usable answer."""


class LimitError(InputError):
    """A small file stands for more than can be held."""


class InputWarning(UserWarning):
    """A file could be used, but may not mean what it was taken to."""


class StopError(InputError):
    """One stop's data is wrong. A reader catches this to name the line that it came from."""

    def __init__(self, stop: int, cause: str) -> None:
        super().__init__(f"{f'customer {stop}' if stop else 'the depot'}: {cause}")
        self.stop = stop
        self.cause = cause

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.stop, self.cause), self.__dict__


class VehicleError(InputError):
    """The same for one kind of vehicle, by its index in the fleet."""

    def __init__(self, index: int, name: str, cause: str) -> None:
        super().__init__(f"vehicle {repr(name) if name else index + 1}: {cause}")
        self.index, self.name, self.cause = index, name, cause

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.index, self.name, self.cause), self.__dict__


def suggest(word: str, known: Iterable[str]) -> str:
    """A hint to append to a message about an unknown word, or nothing if no word is near."""
    spelling = {name.lower(): name for name in known}
    near = get_close_matches(word.lower(), spelling, n=3)
    return f" (did you mean {' or '.join(spelling[name] for name in near)}?)" if near else ""


def require_choice(what: str, value: object, choices: Iterable[str]) -> None:
    names = list(choices)
    if value not in names:
        raise InputError(f"{what} must be one of {', '.join(names)}, not {value!r}")
