"""What an address holds for the post and the people inside: names, flats, shops and post boxes."""

import re
from collections.abc import Iterable

from solver.addresses.spelling import ASIDES, is_english, is_street_like, plain


def _any_of(kind: str) -> str:
    """Its words, with or without full stops and spaces."""
    words = sorted(ASIDES[kind], key=len, reverse=True)
    return rf"\b(?:{'|'.join(r'[. ]{0,2}'.join(word) for word in words)})"


_NUMBERED = r"\.? ?(?:n[or]\.? ?|n[°º] ?|# ?)?"
_UNIT = _any_of("premises") + _NUMBERED
_HOUSE_AND_STREET = r"\d[\w-]*(?: \D|, [^\d,]+(?:,|$))"
# As in "Unit 3/45 Mill Lane", "#3-45 Mill Lane" and Glasgow's "2/1 45 Mill Lane".
_LEADING_UNIT = re.compile(
    rf"(?i)^(?:(\D*?)(?:{_UNIT}|#)[a-z]?\d+[a-z]? ?[-/] ?|\d+/\d+[ /](?=\d+[a-z]? ))"
    rf"(?={_HOUSE_AND_STREET})"
)
_WHOLE_UNIT = re.compile(rf"(?i){_UNIT}[a-z]?\d+[a-z]?(?:[-/.]\d+)?\b(?: [a-z]\b(?![./]))?")
_HASHED = re.compile(r"(\b\d+\w? [^\d#]+)# ?\w+")  # a flat in English, and a house in Spanish
_BOX_NUMBER = rf"{_NUMBERED}\d+(?: \d{{2,3}})*\b"
# "Pl" is also a square, so such a short word counts only where no name comes before it.
BOX = re.compile(
    rf"(?i){_any_of('box')}{_BOX_NUMBER}"
    rf"|(?:^|(?<=[,;\n\d])) *{_any_of('short_box')}{_BOX_NUMBER}(?=\s*(?:[,;\n]|$|\d{{4}}))"
)
CEDEX = re.compile(r"(?i)\bc[eé]dex\b(?: \d{1,2}\b)?")
_CARE_OF = re.compile(rf"(?i)(?:\bc ?/[o-]|℅|{_any_of('care_of')}\b)[.:]?(?=\s)")
_CARER_BEFORE_POSTCODE = re.compile(rf"{_CARE_OF.pattern}[^\d,;\n]{{0,80}}(?=\d{{4,5}} \D)")
# These tell whom to ask for: an e-mail address, a label, a telephone, a title, or a remark.
_CONTACT = re.compile(
    rf"(?i)\S+@\S+|[^,;\n]*:[^,;\n]*|(?<![\w-])[+0][\d ()/]{{9,}}|{_any_of('title')}\b[^,;\n\d]*"
    r"|\([^)\d]* [^)\d]*\)| - [^,;\n]*$"
)
_PARTS = re.compile(r"[,;\n()]")


def without_asides(address: str) -> str:
    """A name after "c/o" stays only if no comma parts it from a number."""
    text = _LEADING_UNIT.sub(r"\1, ", address)
    text = _HASHED.sub(lambda found: f"{found[1]}," if is_english(found[1]) else found[0], text)
    for aside in (_WHOLE_UNIT, BOX, CEDEX, _CARER_BEFORE_POSTCODE):
        text = aside.sub(",", text)
    parts = (piece.strip() for part in _PARTS.split(text) for piece in _without_carer(part))
    return ", ".join(filter(None, parts))


def has_carer(address: str) -> bool:
    """Whether a name may run on into the street's, as in "c/o Ann Lee 5 Mill Lane"."""
    parts = _PARTS.split(_CARER_BEFORE_POSTCODE.sub(",", address))
    return any(_has_digit(after) for part in parts for after in _CARE_OF.split(part)[1:])


def for_a_server(address: str, names: Iterable[str] = ()) -> str:
    """From the street on, as what comes before it is the name of a person or a firm.

    `names` are what the list calls the stop and its people.
    """
    parts = without_asides(_without_people(address, names)).split(", ")
    numbered = next((at for at, part in enumerate(parts) if _has_digit(part)), None)
    streets = [at for at, part in enumerate(parts) if is_street_like(part)]
    first, *later = parts[_street_among(parts, numbered, streets) :]
    if found := re.fullmatch(r"(\D+ )(\d.*)", first):
        words, rest = found[1].split(), found[2]
        if is_english(rest.partition(" ")[2]) and not is_street_like(found[1]):
            first = rest
        elif has_carer(address):
            first = f"{words[-1]} {rest}"
    if CEDEX.search(address):  # its postcode is a sorting office's, which no map has
        later = [re.sub(r"\b\d{5}\b", "", part) for part in later]
    return " ".join(", ".join(filter(None, map(str.strip, [first, *later]))).split())


def _without_people(address: str, names: Iterable[str]) -> str:
    """A stop may be named after its street or its town, which must stay."""
    for name in (name for name in names if " " in name and not is_street_like(name)):
        rest = re.sub(rf"(?i)\b{re.escape(name)}\b", "", address)
        if not _has_digit(name) and re.search(r"\w\W*[,;\n]\W*\w|\d{4}", rest):
            address = rest
    return re.sub(r"(?s)(\d[^,;\n(]*)(.*)", lambda m: m[1] + _CONTACT.sub(",", m[2]), address)


def _street_among(parts: list[str], numbered: int | None, streets: list[int]) -> int:
    """By the first part that has a digit, and those that are worded like streets."""
    if numbered is None:
        return streets[0] if streets else 0
    part = plain(parts[numbered])
    if numbered in streets:
        return numbered
    if re.fullmatch(r"(\w{1,2}\W* )?[\d/-]+ ?\w?", part):  # a number on its own
        return numbered if numbered + 1 in streets else max(numbered - 1, 0)
    if later := [at for at in streets if at > numbered and _has_digit(parts[at])]:
        return later[0]
    if re.search(r"\d{4}|\d{3} \d\d|\d\w? \d\w\w$", part):  # it may be a postcode
        is_last = numbered == len(parts) - 1
        return next((at for at in streets if at < numbered), max(numbered - is_last, 0))
    return numbered


def _without_carer(part: str) -> list[str]:
    pieces = _CARE_OF.split(part)
    return list(filter(_has_digit, pieces)) if pieces[1:] else pieces


def _has_digit(text: str) -> bool:
    return bool(re.search(r"\d", text))
