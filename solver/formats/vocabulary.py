"""Looking words up in `vocabulary.toml`."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from functools import lru_cache
from pathlib import Path

_TABLES = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
_ACCENT = re.compile("[\u0300-\u036f]")
_LINKS = ("", "s", "n", "e", "en")  # between the parts of a compound, as in Kundennummer
_SHORT_PARTS = frozenset({"id", "nr", "no", "tw", "x", "y", "km", "kg"})
_SHORTEST_PART, _SHORTEST_ENDING, _LONGEST_COMPOUND = 3, 5, 40  # letters


def _keyed_by_word(table: dict[str, str]) -> dict[str, str]:
    return {word: key for key, words in table.items() for word in words.split()}


def _word_sets(table: str) -> dict[str, frozenset[str]]:
    return {kind: frozenset(words.split()) for kind, words in _TABLES[table].items()}


MONTH_OF = _keyed_by_word(_TABLES["months"])
WEEKDAYS_OF = _keyed_by_word(_TABLES["weekdays"])
HOURS_AHEAD_IN = _keyed_by_word(_TABLES["zones"])
PROFILE_OF = _keyed_by_word(_TABLES["profiles"])
PRIORITY_OF = _keyed_by_word(_TABLES["priorities"])
ORDER_STATUS_OF = _keyed_by_word(_TABLES["order_statuses"])
VEHICLE_STATUS_OF = _keyed_by_word(_TABLES["vehicle_statuses"])
WORDS, CELLS, DAY_WORDS = map(_word_sets, ("words", "cells", "days"))
STATUS_WORDS, LOCK_WORDS = map(_word_sets, ("statuses", "locks"))
PREFERRED_IDS = _TABLES["ids"]["preferred"].split()
_UNITS = {measure: _keyed_by_word(table) for measure, table in _TABLES["units"].items()}


@lru_cache(maxsize=1)
def _meanings() -> dict[str, frozenset[str]]:
    """A unit of time has the meaning "in_time", and so on."""
    words = WORDS | {f"in_{measure}": frozenset(units) for measure, units in _UNITS.items()}
    words["weekday"] = frozenset(word for word, days in WEEKDAYS_OF.items() if " " not in days)
    for wider, meanings in _word_sets("wider_meanings").items():
        words[wider] = frozenset[str]().union(*(words[meaning] for meaning in meanings))
    found = defaultdict(set)
    for meaning, own in words.items():
        for word in own:
            found[word].add(meaning)
    return {word: frozenset(meanings) for word, meanings in found.items()}


def words_of(text: str) -> list[str]:
    """In lower case and without accents. Capitals and digits begin a new word."""
    letters = _ACCENT.sub("", unicodedata.normalize("NFKD", text))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", letters)
    return re.findall(r"\d+|[^\W\d_]+", spaced.casefold())


@lru_cache(maxsize=4096)
def squashed(text: str) -> str:
    return "".join(words_of(text))


def tick_in(text: str) -> bool | None:
    """Whether a cell says yes or no, in a word or by a sign such as ✓. None for anything else."""
    # A spreadsheet's #N/A is an error, and the last mark makes a sign an emoji.
    word = "" if text[:1] == "#" else squashed(text) or text.rstrip("\ufe0f")
    return True if word in CELLS["yes"] else False if word in CELLS["no"] else None


def meanings_of(word: str) -> frozenset[str]:
    """Empty for an unknown word."""
    singular = word.removesuffix("s") if len(word) > 3 or word == "hrs" else word
    return _meanings().get(word, frozenset()) | _meanings().get(singular, frozenset())


def unit_of(text: str, measure: str) -> str:
    """Our name for a unit of "time", "length" or "load". Empty if the text is none."""
    word, units = squashed(text), _UNITS[measure]
    singular = word.removesuffix("s") if word != "ms" else word
    return units.get(word) or units.get(singular, "")


@lru_cache(maxsize=4096)
def parts_of(word: str) -> tuple[str, ...]:
    """The known words that a compound is made of. Failing that, its start and its known ending."""
    if meanings_of(word) or len(word) > _LONGEST_COMPOUND:
        return (word,)
    cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_ENDING + 1)
    endings = ((word[:cut], word[cut:]) for cut in cuts if _is_part(word[cut:]))
    return _known_parts(word) or next(endings, (word,))


@lru_cache(maxsize=4096)
def _known_parts(word: str) -> tuple[str, ...]:
    if _is_part(word):
        return (word,)
    for cut in (cut for cut in range(len(word) - 1, 0, -1) if _is_part(word[:cut])):
        for link in (link for link in _LINKS if word.startswith(link, cut)):
            if rest := _known_parts(word[cut + len(link) :]):
                return word[:cut], *rest
    return ()


def _is_part(word: str) -> bool:
    is_long = len(word) >= _SHORTEST_PART or word in _SHORT_PARTS
    return is_long and bool(meanings_of(word) - {"filler", "weekday"})
