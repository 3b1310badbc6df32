"""A heading as a row of words, each with what it may mean."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from solver.formats.cells.amounts import CURRENCY
from solver.formats.vocabulary import meanings_of, parts_of, unit_of, words_of

_LONGEST = 120  # characters; anything longer is a sentence
_LONGEST_PHRASE = 4  # words
_BRACKETS = re.compile(r"(.+?)\s*[(\[](.*)[)\]][\s*:]*")
_FILLER = frozenset({"filler"})


class Word(NamedTuple):
    text: str
    meanings: frozenset[str]


@dataclass(frozen=True)
class Heading:
    main: tuple[Word, ...]
    aside: tuple[Word, ...]  # what stands in brackets

    @cached_property
    def words(self) -> tuple[Word, ...]:
        return self.main + self.aside

    @cached_property
    def meanings(self) -> frozenset[str]:
        return frozenset[str]().union(*(word.meanings for word in self.words))

    @property
    def squashed(self) -> str:
        return "".join(word.text for word in self.main)

    @property
    def is_unknown(self) -> bool:
        return self.meanings <= {"filler", "nth", "weekday"}

    @property
    def number(self) -> str:
        """The 2 of "Window 2". The first of its kind has none."""
        digits = (word.text for word in self.words if "nth" in word.meanings)
        return next(digits, "").replace("1", "")

    def says(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)

    def says_only(self, *meanings: str) -> bool:
        allowed = {"filler", *meanings}
        return self.says(*meanings) and all(word.meanings & allowed for word in self.words)

    def unit(self, measure: str) -> str:
        """The last that it names of "time", "length" or "load"."""
        named = (word for word in reversed(self.words) if f"in_{measure}" in word.meanings)
        return next((unit_of(word.text, measure) for word in named), "")


@lru_cache(maxsize=4096)
def read_heading(title: str) -> Heading:
    title = unicodedata.normalize("NFKC", title[:_LONGEST].replace("º", "°"))
    title = re.sub(r"#|\b(?i:n°|no\.)", " nr ", CURRENCY.sub(" currencysign ", title))
    bracketed = _BRACKETS.fullmatch(" ".join(title.split()))
    main, aside = map(_known_words, bracketed.groups() if bracketed else (title, ""))
    return Heading(
        tuple(Word(word, _in_context(main, at)) for at, word in enumerate(main)),
        tuple(Word(word, _in_brackets(word)) for word in aside),
    )


def _known_words(text: str) -> list[str]:
    """Compounds are taken apart, and "pick up" is put together."""
    written, words = words_of(text), list[str]()
    while written:
        lengths = range(min(len(written), _LONGEST_PHRASE), 1, -1)
        length = next((n for n in lengths if meanings_of("".join(written[:n]))), 1)
        words += parts_of("".join(written[:length]))
        written = written[length:]
    return words


def _meanings(word: str) -> frozenset[str]:
    return frozenset({"nth"}) if re.fullmatch("[1-9]", word) else meanings_of(word)


def _in_brackets(word: str) -> frozenset[str]:
    """A template marks its columns as "(optional)" or "(required)"."""
    return _FILLER if word in ("optional", "required") else _meanings(word)


def _in_context(words: list[str], at: int) -> frozenset[str]:
    word, meanings = words[at], _meanings(words[at])
    is_last = all(map(str.isdigit, words[at + 1 :]))
    if "filler" in meanings and at and not is_last:
        return _FILLER  # in the midst of a heading, "de", "van" and "to" only join other words
    if meanings & {"from", "until", "in_load"} and at and is_last:
        return meanings - _FILLER
    if word == "no" and not is_last and words[at + 1] not in ("of", "de"):
        return meanings | {"not"}
    if word == "min" and words[1:] and not at:
        return frozenset({"least"})
    if word == "min" and any("window" in meanings_of(other) for other in words):
        return meanings | {"least"}
    if not words[1:] and (len(word) == 1 or "unit" in meanings):  # alone, these are no units
        return meanings - {"in_time", "in_length", "in_load"}
    is_code = at and at == len(words) - 1 and meanings & {"id", "number"}  # as in "Box no"
    return meanings | {"code"} if is_code else meanings
