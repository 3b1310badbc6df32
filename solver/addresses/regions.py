"""States and countries, as ISO 3166 codes such as US-VT and US."""

import gettext
import re
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import cache
from typing import Any

from solver.addresses.spelling import REGIONS, key_of

Codes = frozenset[str]  # all that one name may stand for


class Fit(IntEnum):
    """Of a place to a region."""

    OUTSIDE = 0
    DOUBTED = 1  # by the houses around it
    UNKNOWN = 2
    INSIDE = 3


def codes_of(name: str) -> Codes:
    """By name or code. "CA" is both Canada and California."""
    return Codes(_codes_by_key().get(key_of(name), ()))


def is_state(code: str) -> bool:
    return "-" in code


@cache
def fit_of(place: Codes, region: Codes) -> Fit:
    """A place that is known only to be in the US may or may not be in Vermont."""
    if any(region.intersection(_lineage(code)) for code in place):
        return Fit.INSIDE
    is_wider = not place or any(place.intersection(_lineage(code)) for code in region)
    return Fit.UNKNOWN if is_wider else Fit.OUTSIDE


def _lineage(code: str) -> list[str]:
    import pycountry

    states: Any = pycountry.subdivisions
    own = states.get(code=code) if is_state(code) else None
    return [code, *_lineage(own.parent_code or own.country_code)] if own else [code]


@cache
def _codes_by_key() -> dict[str, set[str]]:
    found = defaultdict[str, set[str]](set)
    for code, name in _names():
        for form in (*re.split(r"[,\[\]]", name)[:1], name):  # "Praha, Hlavní město"
            found[key_of(form)].add(code)
    return {key: codes for key, codes in found.items() if len(key) > 1 and not key.isdecimal()}


def _names() -> Iterator[tuple[str, str]]:
    import pycountry

    def translated(standard: str, languages: list[str]) -> list[gettext.NullTranslations]:
        folder = pycountry.LOCALES_DIR
        return [gettext.translation(standard, folder, [own], fallback=True) for own in languages]

    each: Any
    languages = translated("iso3166-1", REGIONS["languages"].split())
    for each in pycountry.countries:
        names = [getattr(each, key, each.name) for key in ("name", "common_name", "official_name")]
        names += [language.gettext(name) for language in languages for name in set(names)]
        yield from ((each.alpha_2, name) for name in {each.alpha_2, each.alpha_3, *names})
    (english,) = translated("iso3166-2", ["en"])
    # British addresses name the post's old counties, which are not the standard's.
    for each in (each for each in pycountry.subdivisions if each.country_code != "GB"):
        names = [each.code, each.code[3:], each.name, english.gettext(each.name)]
        yield from ((each.code, name) for name in set(names))
    yield from ((code, name) for code, own in REGIONS["names"].items() for name in own.split())
