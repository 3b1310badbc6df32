"""Cells that list names: of skills, or of vehicles."""

import re
import unicodedata
from collections.abc import Collection

from solver.formats.vocabulary import squashed

ALL = ("any", "all")
_NO_NAMES = {"", "none", "na", *ALL}


def names_in(text: str, known: Collection[str] = ()) -> list[str]:
    """Of a cell such as "Fridge, tail lift", in lower case. One of `known` is never split."""
    is_one = plain_name(text) in known or squashed(text) in _NO_NAMES
    parts = [text] if is_one else re.split(r"[,;|+/\n]", text.strip("[]"))
    names = (plain_name(part.strip("'\" ")) for part in parts)
    return [name for name in names if name in known or squashed(name) not in _NO_NAMES]


def plain_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
