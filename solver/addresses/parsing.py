"""The ways in which an address can be taken apart. The map decides which of them is right."""

import re
from collections.abc import Iterator
from itertools import dropwhile
from typing import NamedTuple

from solver.addresses.asides import has_carer, without_asides
from solver.addresses.spelling import ASIDES, is_english, is_street_like, plain

_MOST_WORDS = 30
_NUMBER = re.compile(r"[1-9]\d{0,4}[^\W\d_]?(?:[-–/]\d{1,5}[^\W\d_]?){0,2}")
_WORD = re.compile(r"\d+[^\W\d_]?(?:[-–/]\d+[^\W\d_]?)+(?!\w)|[^\W\d_]{3,}(?=\d)|[^\W_]+")


class Reading(NamedTuple):
    street: str
    number: str  # with its letter. It may be blank
    rest: list[list[str]]  # the other words, as commas divide them
    leads: bool = False  # whether the number stands before the street
    skipped: str = ""  # words before it that may or may not be a name


def readings(address: str) -> Iterator[Reading]:
    """The likeliest first."""
    address = re.sub(r"(?i)\bč\.? ?p\.? ?(\d+)\b(?!/)", r"\1/0", address)  # only its first half
    text = re.sub(r"(?<=\d) ?([-–/]) ?(?=\d)", r"\1", plain(without_asides(address)))
    text = re.sub(r"\b[a-z]{1,3}-(?=\d{4})", "", text)  # as in FI-00100
    text = re.sub(r"(?<=\b\d{5})-\d{4}\b|(?<=\d)(?=(?:bis|ter)\b)", " ", text)  # ZIP+4, 12bis
    text = re.sub(r"^(?:u ?\d+|[a-z]\d*)/(?=\d)", "", text)  # a flat, as in U3/45 and G01/45
    text = re.sub(r"\bc\. ?p\b|(?<=, )co\b\.?(?= (?!united)[a-z]{4})", "", text)  # č.p., Co. Cork
    parts = [words for part in text.split(",") if (words := _WORD.findall(part))]
    if not 0 < sum(map(len, parts)) <= _MOST_WORDS:
        return
    yield from _readings(parts)
    at = next((at for at, words in enumerate(parts) if _has_digit(words)), 0)
    words, later = parts[at], parts[at + 1 :]
    cuts = [*range(1, len(words) - 1)] * has_carer(address)
    for cut in cuts + [len(words)] * (not is_street_like(" ".join(words))):  # "Studio 54"
        ways = _readings(list(filter(None, [words[cut:], *later])))
        is_shop = cut == len(words) > 1 and words[-2] in ASIDES["unit"]  # "Acme Filiale 12"
        skipped = "" if is_shop else " ".join(words[:cut])
        yield from (way._replace(skipped=skipped) for way in ways if way.number)


def _readings(parts: list[list[str]]) -> Iterator[Reading]:
    """Those with a number first, and longer streets before shorter.

    A street takes in all the words before its number, or "Pieni Roobertinkatu" could be read as
    another street. Only a part without digits, such as a firm's name, may come before it.
    """
    is_divided = parts[1:] and not _has_digit(parts[0][1:] + parts[1][:1])  # "Mall, High St"
    if is_divided and not "".join(parts[0]).isdecimal():
        yield from _number_last(parts[0] + parts[1], parts[2:])
        yield from _number_first(parts[0] + parts[1], parts[2:])
    starts = []
    for at, words in enumerate(parts):
        starts.append(at)
        is_bare = _NUMBER.fullmatch(words[0]) and (len("".join(words)) <= 5 or not words[1:])
        if is_bare and parts[at + 1 :]:  # "5, rue"
            if _NUMBER.fullmatch(parts[at + 1][0]):  # the house's, after a flat's
                yield Reading(" ".join(parts[at + 1]), "".join(words), parts[at + 2 :], True)
                continue
            ways = _number_first(words + parts[at + 1], parts[at + 2 :])
            # In "4, Mill Lane 12" the house's number comes last.
            yield from (way for way in ways if not re.fullmatch(r"\d{1,3}", "".join(way.rest[0])))
        yield from _number_last(words, parts[at + 1 :])
        yield from _number_first(words, parts[at + 1 :])
        if _has_digit(words) and not is_unit(words):
            break
    for at in starts:
        for end in range(len(parts[at]), 0, -1):
            if not re.fullmatch(r"\d{1,3}", "".join(parts[at][end : end + 1])):  # a house's number
                yield Reading(" ".join(parts[at][:end]), "", [parts[at][end:], *parts[at + 1 :]])


def is_unit(words: list[str]) -> bool:
    """As "3rd floor" and "Apt 4 B" are. "FL" alone is Florida."""
    others = [word for word in words if word not in ASIDES["unit"] | ASIDES["number"]]
    if len(" ".join(words)) == 2 or ASIDES["unit"].isdisjoint(words):
        return False
    is_numbered = len(words) == 2 and len(words[0]) > 3 and words[1].isdecimal()  # "Filiale 1200"
    return is_numbered or all(map(_is_brief, others))


def _has_digit(words: list[str]) -> bool:
    return bool(re.search(r"\d", "".join(words)))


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
        ways = [(words[0], words[1:])]
        is_bearing = lettered[-1] in "nsew" and is_english(" ".join(after))  # "7 W Elm St"
        if lettered != words[0] and not is_bearing:
            ways.append((lettered, [*dropwhile(str.isdecimal, after)]))
        elif after and _NUMBER.fullmatch(after[0]):  # "12 200 George St"
            ways.append((f"{lettered}/{after[0]}", after[1:]))
        for number, rest in ways:
            for end in range(len(rest), 0, -1):
                yield Reading(" ".join(rest[:end]), number, [rest[end:], *later], True)


def _with_letter(words: list[str]) -> tuple[str, list[str]]:
    has_letter = words[0].isdecimal() and words[1:] and re.fullmatch(r"[^\W\d]|bis|ter", words[1])
    return ("".join(words[:2]), words[2:]) if has_letter else (words[0], words[1:])
