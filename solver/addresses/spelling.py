"""The ways in which one name or house number may be written."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from itertools import islice, product
from pathlib import Path

_TABLES = tomllib.loads(Path(__file__).with_name("spelling.toml").read_text("utf-8"))
_LETTERS = str.maketrans({"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "ı": "i"})
_MOST_FORMS = 64
_NAMES = "name", "alt_name", "official_name", "short_name"


def plain(text: str) -> str:
    """In lower case, without accents, and with "ue" for "ü" undone."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_LETTERS)
    return re.sub("(?<=[aou])e", "", re.sub("[\u0300-\u036f]", "", letters))


def key_of(name: str) -> str:
    """Also without spaces and punctuation."""
    return re.sub(r"[\W_]", "", plain(name))


def area_key(name: str) -> str:
    """Of a town or a postcode, whose first zeros a spreadsheet drops."""
    return key.lstrip("0") if (key := key_of(name)).isdecimal() else key


_WORDS, _BEGINNINGS, _ENDINGS = (
    {plain(word): plain(forms).split() for word, forms in _TABLES[table].items()}
    for table in ("words", "beginnings", "endings")
)
ASIDES, _STREETS = (
    {kind: frozenset(f"{words} {plain(words)}".split()) for kind, words in _TABLES[table].items()}
    for table in ("asides", "streets")
)
REGIONS = _TABLES["regions"]


def is_english(street: str) -> bool:
    """Its first word doesn't count, as in "Dr Lee" and "Avenue Foch"."""
    return not _STREETS["english"].isdisjoint(re.findall(r"\w+", plain(street))[1:])


def is_street_like(text: str) -> bool:
    """By its wording."""
    words = re.findall(r"\w+", plain(text))
    endings = *(end for end in _ENDINGS if len(end) > 3), "str", "weg", "vej"
    return is_english(text) or any(w in _STREETS["other"] or w.endswith(endings) for w in words)


def names_in(tags: Iterable[tuple[str, str]]) -> list[str]:
    """Among OpenStreetMap's tags, in any language."""
    keys = ((key.partition(":"), text) for key, text in tags)
    named = (text for (key, _, language), text in keys if key in _NAMES and len(language) <= 3)
    return [name for text in named for name in text.split(";")]


def halves_of(name: str) -> list[str]:
    """Of one in two languages, as "Rue Neuve - Nieuwstraat" and "Biel/Bienne" are."""
    halves = re.split(r" [-–/] |(?<=\w{3})/(?=\w{3})", name)
    return halves if halves[1:] else []


def short_keys(street: str) -> set[str]:
    """With any of its words cut short in a usual way."""
    forms = (_forms(word) for word in re.findall(r"[^\W_]+", plain(street)))
    return set(map("".join, islice(product(*forms), _MOST_FORMS))) - {key_of(street)}


def number_key(number: str) -> str:
    return re.sub(r"[^\w/-]", "", plain(number).replace("–", "-"))


def numbers_within(number: str) -> list[str]:
    """The plain numbers that "5 A" or "5-7" stands for."""
    found = re.match(r"(\d{1,6})[^\W\d]?(?:-(\d{1,6}))?", number_key(number))
    first, last = (int(found[1]), int(found[2] or found[1])) if found else (1, 0)
    last = last if 0 <= last - first <= 20 or not found else first
    return list(map(str, range(first, last + 1, 1 if (last - first) % 2 else 2)))


def _forms(word: str) -> list[str]:
    endings = ((word.removesuffix(end), own) for end, own in _ENDINGS.items() if word.endswith(end))
    forms = [word, *_WORDS.get(word, ()), *(stem + form for stem, own in endings for form in own)]
    heads = [(head, f) for head, own in _BEGINNINGS.items() if word.startswith(head) for f in own]
    return forms + [short + form.removeprefix(head) for head, short in heads for form in forms]
