"""The ways in which an address can be taken apart. The map decides which of them is right."""

import re
from collections.abc import Iterator
from itertools import dropwhile
from typing import NamedTuple

from solver.addresses.spelling import ASIDES

_MOST_WORDS = 30
_NUMBER = re.compile(r"[1-9]\d{0,4}[^\W\d_]?(?:[-–/]\d{1,4}[^\W\d_]?)?")
_WORD = re.compile(r"\d+[^\W\d_]?[-–/]\d+[^\W\d_]?(?!\w)|[^\W\d_]{3,}(?=\d)|[^\W_]+")


class Reading(NamedTuple):
    street: str
    number: str  # with its letter. It may be blank
    rest: list[list[str]]  # the other words, as commas divide them


def readings(text: str) -> Iterator[Reading]:
    """Those with a number first, and longer streets before shorter. `text` is plain.

    A street takes in all the words before its number, or "Pieni Roobertinkatu" could be read as
    another street. Only a part without digits, such as a firm's name, may come before it.
    """
    text = re.sub(r"(?<=\d) ?([-–/]) ?(?=\d)", r"\1", text)
    text = re.sub(r"\b[a-z]{1,3}-(?=\d{4})", "", text)  # as in FI-00100
    parts = [words for part in re.split(r"[,;\n()]", text) if (words := _WORD.findall(part))]
    if sum(map(len, parts)) > _MOST_WORDS:
        return
    if parts[1:] and not re.search(r"\d", "".join(parts[0][1:] + parts[1][:1])):  # "Mall, High St"
        yield from _number_last(parts[0] + parts[1], parts[2:])
        yield from _number_first(parts[0] + parts[1], parts[2:])
    starts = []
    for at, words in enumerate(parts):
        starts.append(at)
        if _NUMBER.fullmatch(words[0]) and len("".join(words)) <= 5 and parts[at + 1 :]:  # "5, rue"
            yield from _number_first(words + parts[at + 1], parts[at + 2 :])
        yield from _number_last(words, parts[at + 1 :])
        yield from _number_first(words, parts[at + 1 :])
        if re.search(r"\d", "".join(words)) and not is_unit(words):
            break
    for at in starts:
        for end in range(len(parts[at]), 0, -1):
            if not re.fullmatch(r"\d{1,3}", "".join(parts[at][end : end + 1])):  # a house's number
                yield Reading(" ".join(parts[at][:end]), "", [parts[at][end:], *parts[at + 1 :]])


def is_unit(words: list[str]) -> bool:
    """As "3rd floor" and "Apt 4 B" are."""
    others = (word for word in words if word not in ASIDES["unit"])
    return not ASIDES["unit"].isdisjoint(words) and all(map(_is_brief, others))


def _is_brief(word: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]?\d{1,3}[^\W\d]{0,2}|[^\W\d]", word))


def _number_last(words: list[str], later: list[list[str]]) -> Iterator[Reading]:
    if later and _NUMBER.fullmatch(later[0][0]) and all(map(_is_brief, later[0])):  # "Calle, 5"
        words, later = words + later[0], later[1:]
    for at in range(len(words) - 1, 0, -1):
        if _NUMBER.fullmatch(words[at]) and not re.fullmatch(r"\d{5}", words[at]):
            street = words[: at - (at > 1 and words[at - 1] in ASIDES["number"])]
            number, rest = _with_letter(words[at:])
            while rest and (_is_brief(rest[0]) or rest[0] in ASIDES["unit"]):  # a flat's number
                rest = rest[1:]
            yield Reading(" ".join(street), number, [rest, *later])


def _number_first(words: list[str], later: list[list[str]]) -> Iterator[Reading]:
    words = words[words[0] in ASIDES["number"] :]
    if words and _NUMBER.fullmatch(words[0]):
        lettered, after = _with_letter(words)
        for number, rest in ((words[0], words[1:]), (lettered, [*dropwhile(str.isdecimal, after)])):
            for end in range(len(rest), 0, -1):
                yield Reading(" ".join(rest[:end]), number, [rest[end:], *later])


def _with_letter(words: list[str]) -> tuple[str, list[str]]:
    has_letter = words[0].isdecimal() and words[1:] and re.fullmatch(r"[^\W\d]|bis|ter", words[1])
    return ("".join(words[:2]), words[2:]) if has_letter else (words[0], words[1:])
