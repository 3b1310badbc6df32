"""Cells that list names: of skills, or of vehicles."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection

from solver.formats.vocabulary import CELLS, squashed

_NO_NAMES = {"", "none", "na", *CELLS["all"]}


def names_in(text: str, known: Collection[str] = ()) -> list[str]:
    """Of a cell such as "Fridge, tail lift", in lower case. One of `known` is never split."""
    is_one = plain_name(text) in known or squashed(text) in _NO_NAMES
    parts = [text] if is_one else re.split(r"[,;|+/\n]", text.strip("[]"))
    names = (plain_name(part.strip("'\" ")) for part in parts)
    return [name for name in names if name in known or squashed(name) not in _NO_NAMES]


def plain_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(". ").split())


def numbered(names: list[str]) -> list[str]:
    """A name that is repeated becomes "Spar (2)", and so on."""
    ids: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for name in names:
        unique = name
        while unique in ids:
            copies[name] += 1
            unique = f"{name} ({copies[name] + 1})"
        ids[unique] = None
    return list(ids)
