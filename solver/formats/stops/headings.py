"""What a heading says of its column."""

import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from solver.formats.vocabulary import (
    CELLS,
    FIELD_OF_HEADING,
    parts_of,
    roles_of,
    squashed,
    unit_of,
    words_of,
)

UNSUPPORTED_ROLES = frozenset(
    {"pickup", "skill", "vehicle", "driver", "priority", "optional", "required", "release"}
    | {"limit", "capacity"}
)
VAGUE_ROLES = frozenset({"filler", "visit", "delivery", "from", "until"})
_AXES = ["lat", "lon", "x", "y", "position"]
_LONGEST = 120  # characters; anything longer is a sentence
_BRACKETS = re.compile(r"(.+?)\s*[(\[](.*)[)\]][\s*:]*")
_SUFFIX = re.compile(r"(.+)[ _-](min|minute|h|hr|hour|s|sec|second|kg|deg)s?", re.I)


@dataclass(frozen=True)
class Heading:
    word: str  # without spaces and brackets
    aside: str  # what stands in brackets, or else the last word: perhaps a unit
    words: tuple[str, ...]
    roles: frozenset[str]
    named: str | None  # the field that it names for certain
    is_plain: bool  # all its words are known

    @property
    def is_note(self) -> bool:
        return "note" in self.roles or ("record" in self.roles and "demand" not in self.roles)

    @property
    def is_negated(self) -> bool:
        """In "Order no", "No 1" and "No of vans", it stands for a number."""
        words = re.sub(r"\bno( \d| of\b| de\b|$)", "", " ".join(self.words)).split()
        return not CELLS["negation"].isdisjoint(words)

    @property
    def is_neutral(self) -> bool:
        """Whether nothing in it speaks against the column being a field."""
        return not (self.is_note or self.roles & UNSUPPORTED_ROLES or self.is_second_window)

    @property
    def is_second_window(self) -> bool:
        numbered = any(re.fullmatch("[2-9]", word) for word in self.words)
        words = tuple(word for word in self.words if not word.isdigit())
        return numbered and bool("window" in self.roles or _window_end(words))

    @property
    def later_window(self) -> str:
        """The field of a second or later window, such as "due2"."""
        number = next(word for word in self.words if re.fullmatch("[2-9]", word))
        return next(iter(_window_end(self.words)), "window") + number

    @property
    def is_label(self) -> bool:
        """Whether it heads names or numbers of stops, as "Order No" and "Kunde" do."""
        telling = self.roles - VAGUE_ROLES
        is_worded = self.is_plain and bool(telling) and telling <= {"id", "name"}
        return self.named == "id" or is_worded

    @property
    def suggested(self) -> list[str]:
        """The fields that its words could stand for. The cells decide among them."""
        roles = self.roles
        if not self.is_neutral or not self.words:
            return []
        if {"lat", "lon"} <= roles or {"x", "y"} <= roles:
            return ["position"]
        fields = [axis for axis in _AXES if axis in roles][:1]
        fields += _window_end(self.words)
        fields += ["window"] if roles & {"window", "time"} else []
        if "id" in roles_of(self.words[-1]) or "type" in roles:  # "Box no", "Service type"
            return fields
        is_timed = "time" in roles or bool(self.unit("time"))
        if "service" in roles or (is_timed and roles & {"visit", "delivery"}):
            fields.append("service")
        is_delivery = "delivery" in roles and self.is_plain and roles <= VAGUE_ROLES
        if not is_timed and ("demand" in roles or is_delivery or self.unit("load")):
            fields.append("demand")
        return fields

    def unit(self, measure: str) -> str:
        found = (unit_of(word, measure) for word in re.findall(r"\w+", self.aside))
        return next(filter(None, found), "")

    def resembles(self, fields: list[str]) -> str | None:
        """The one of `fields` whose heading this could be a misspelling of."""
        known = {word: field for word, field in FIELD_OF_HEADING.items() if field in fields}
        near = get_close_matches(self.word, known, n=1, cutoff=0.78)
        near += [word for word in known if len(word) > 2 and _one_slip_apart(self.word, word)]
        return known[near[0]] if near and not self.is_plain else None


@lru_cache(maxsize=4096)
def read_heading(title: str) -> Heading:
    title = unicodedata.normalize("NFKC", title[:_LONGEST])
    title = " ".join(title.replace("#", " no ").split())
    bracketed = _BRACKETS.fullmatch(title)
    name, aside = bracketed.groups() if bracketed else (title, "")
    words, aside_words = _known_words(name), _known_words(aside)
    aside = aside or "".join(re.findall(r"[^\W\d_]+ ?[3³]$", name) or words_of(name)[-1:])
    # In brackets, only what tells one coordinate or one end of a window from the other counts.
    telling = {"lat", "lon", "from", "until", "ready", "due", "pickup"}
    words += tuple(word for word in aside_words if roles_of(word) & telling)
    words = _in_context(words)
    roles = _roles_in_context(words)
    suffixed = _SUFFIX.fullmatch(name)
    named = FIELD_OF_HEADING.get(squashed(name))
    named = named or FIELD_OF_HEADING.get(squashed(suffixed[1]) if suffixed else "")
    if named in ("x", "y") and (roles & {"lat", "lon"} or unit_of(aside, "length") == "deg"):
        named = next(iter(roles & {"lat", "lon"}), "lon" if named == "x" else "lat")
    is_plain = all(roles_of(word) or word.isdigit() or _is_unit(word) for word in words)
    return Heading(squashed(name), aside, words, roles, named, is_plain and bool(roles))


def _roles(words: tuple[str, ...]) -> frozenset[str]:
    return frozenset[str]().union(*map(roles_of, words))


def _in_context(words: tuple[str, ...]) -> tuple[str, ...]:
    """Some words mean a time only beside others: "Window max" and "Visit length"."""
    roles, meanings = _roles(words), {}
    is_window = "window" in roles or ("time" in roles and not roles & {"visit", "delivery"})
    if is_window and roles <= {"time", "window", "limit", *VAGUE_ROLES}:
        meanings = {"min": "earliest", "max": "latest"}
    elif roles & {"visit", "service", "window", "time"} and "route" not in words:
        meanings = {"length": "duration"}
    return tuple(meanings.get(word, word) for word in words)


def _roles_in_context(words: tuple[str, ...]) -> frozenset[str]:
    """ "Quantity required" is no optional stop, and "Order time" is on record."""
    roles, is_an_end = _roles(words), bool(_window_end(words))
    if is_an_end or roles - VAGUE_ROLES - {"required", "optional"}:
        roles -= {"required", "optional"}
    is_of_order = "order" in roles and roles <= {"order", "time", "date", "filler", "from"}
    if is_of_order and roles & {"time", "date"} and not is_an_end:
        roles |= {"record"}
    return roles - {"order"}


def _known_words(text: str) -> tuple[str, ...]:
    """Compounds are taken apart, and "pick up" is put together."""
    words: list[str] = []
    for word in words_of(text):
        if words and roles_of(words[-1] + word) and len(word) > 1:
            words[-1] += word
        else:
            words += parts_of(word)
    return tuple(words)


def _is_unit(word: str) -> bool:
    return any(unit_of(word, measure) for measure in ("time", "length", "load"))


def _window_end(words: tuple[str, ...]) -> list[str]:
    """ "Latest start" and "Open until" are both the close, so some words outrank others."""
    roles = [roles_of(word) for word in words if not word.isdigit()]
    every = frozenset[str]().union(*roles)
    # In the midst of a heading, "de", "van" and "to" only join other words.
    outer = [found & {"from", "until"} for found in roles[-1:] + roles[:1]]
    if "not" in every or words[:1] == ("no",):
        outer = [frozenset({"from", "until"} - every)]
    for found in (every & {"earliest", "latest"}, *outer, every & {"ready", "due"}):
        if len(found) == 1:
            return ["ready" if found & {"earliest", "from", "ready"} else "due"]
    return []


def _one_slip_apart(word: str, other: str) -> bool:
    """Two letters swapped or one mistyped, which a ratio misses in short words."""
    if len(word) != len(other):
        return False
    differences = sum(ours != theirs for ours, theirs in zip(word, other, strict=True))
    return differences == 1 or (differences == 2 and sorted(word) == sorted(other))
