"""Looking words up in `vocabulary.toml`."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path

_TABLES = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
_ACCENT = re.compile("[\u0300-\u036f]")
_LINKS = ("", "s", "n", "e", "en")  # between the parts of a compound, as in Kundennummer
_SHORTEST_PART, _LONGEST_COMPOUND = 2, 40


def _keyed_by_word(table: dict[str, str]) -> dict[str, str]:
    return {word: key for key, words in table.items() for word in words.split()}


def _word_sets(table: str) -> dict[str, frozenset[str]]:
    return {kind: frozenset(words.split()) for kind, words in _TABLES[table].items()}


FIELD_OF_HEADING = _keyed_by_word(_TABLES["headings"])
MONTH_OF = _keyed_by_word(_TABLES["months"])
DIMENSION_OF = _keyed_by_word(_TABLES["dimensions"])
PROFILE_OF = _keyed_by_word(_TABLES["profiles"])
PRIORITY_OF = _keyed_by_word(_TABLES["priorities"])
ORDER_STATUS_OF = _keyed_by_word(_TABLES["order_statuses"])
VEHICLE_STATUS_OF = _keyed_by_word(_TABLES["vehicle_statuses"])
VEHICLE_FIELD_OF_HEADING = _keyed_by_word(_TABLES["vehicle_headings"])
WEEKDAYS_OF = _keyed_by_word(_TABLES["weekdays"])
STATUS_WORDS, LOCK_WORDS, DAY_WORDS = map(_word_sets, ("statuses", "locks", "days"))
ACTUAL_WORDS, VEHICLE_WORDS, CELLS = map(_word_sets, ("actual_times", "vehicles", "cells"))
WORDS = {
    role: " ".join(by_language.values()).split() for role, by_language in _TABLES["words"].items()
}
_UNITS = {measure: _keyed_by_word(table) for measure, table in _TABLES["units"].items()}
_ROLES = {
    word: frozenset(role for role in WORDS if word in WORDS[role])
    for word in set().union(*WORDS.values())
}


def words_of(text: str) -> list[str]:
    """In lower case and without accents. Capitals and digits begin a new word."""
    letters = _ACCENT.sub("", unicodedata.normalize("NFKD", text))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", letters)
    return re.findall(r"\d+|[^\W\d_]+", spaced.casefold())


def squashed(text: str) -> str:
    return "".join(words_of(text))


def roles_of(word: str) -> frozenset[str]:
    """Empty for an unknown word."""
    singular = word.removesuffix("s") if len(word) > 3 else word
    return _ROLES.get(word) or _ROLES.get(singular, frozenset())


def unit_of(text: str, measure: str) -> str:
    """Our name for a unit of "time", "length" or "load". Empty if the text is none."""
    word, units = squashed(text), _UNITS[measure]
    singular = word.removesuffix("s") if word != "ms" else word
    return units.get(word) or units.get(singular, "")


@lru_cache(maxsize=4096)
def parts_of(word: str) -> tuple[str, ...]:
    """The known words that a compound is made of, or else just the word."""
    if not roles_of(word) and len(word) <= _LONGEST_COMPOUND:
        for cut in range(len(word) - 1, _SHORTEST_PART - 1, -1):
            for link in _LINKS if roles_of(word[:cut]) else ():
                rest = word[cut + len(link) :]
                is_word = len(rest) >= _SHORTEST_PART or rest in ("x", "y")
                if is_word and word.startswith(link, cut) and roles_of(parts_of(rest)[0]):
                    return word[:cut], *parts_of(rest)
    return (word,)
