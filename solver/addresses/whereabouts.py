"""What the words after a street say: its town, its postcode, its state and its country."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from solver.addresses.gazetteer import Gazetteer, Spot
from solver.addresses.parsing import is_unit
from solver.addresses.regions import Fit, codes_of, is_state

_LONGEST_AREA = 4  # words
_LONGEST_CODE = 3  # letters, as in NSW


class Whereabouts(NamedTuple):
    towns: list[str]
    postcodes: list[str]
    regions: list[str]
    unknown: list[str]
    is_known_enough: bool  # if the unknown words are codes, or stand apart after a known town


def whereabouts_of(parts: list[list[str]], street: list[Spot], gazetteer: Gazetteer) -> Whereabouts:
    """A map that has no towns or no postcodes can't object to one."""
    names = list(_names(parts, gazetteer))
    known = [(at, name) for at, name in names if not is_postcode(name) and gazetteer.area(name)]
    town = known[0] if known else None
    towns, postcodes = list[str](), list[str]()
    regions, unknown = list[tuple[int, str]](), list[tuple[int, str]]()
    for index, (at, name) in enumerate(names):
        is_early = town is not None and index <= names.index(town)
        # The letters of a Dutch postcode are no state's.
        is_suffix = index and len(name) == 2 and re.fullmatch(r"\d{4}", names[index - 1][1])
        if is_postcode(name):
            postcodes += [name] * gazetteer.knows_areas(postcodes=True)
        elif not (is_early or is_suffix) and _is_region(name, bool(town), street, gazetteer):
            regions.append((at, name))
        elif gazetteer.area(name):
            towns.append(name)
        elif not is_suffix and gazetteer.knows_areas(postcodes=False):
            unknown.append((at, name))
    # Beside an unknown word, as in "Washington County", a region's name is a part of another.
    mixed = {at for at, name in unknown if len(name) > 2}
    unknown = [each for each in names if each in unknown or (each in regions and each[0] in mixed)]
    is_enough = all(len(name) == 2 or (town and at > town[0]) for at, name in unknown)
    sure = [name for at, name in regions if at not in mixed]
    return Whereabouts(towns, postcodes, sure, [name for _, name in unknown], is_enough)


def is_postcode(area: str) -> bool:
    return bool(re.search(r"\d", area))


def _names(parts: list[list[str]], gazetteer: Gazetteer) -> Iterator[tuple[int, str]]:
    """The longest that are known, or else single words, each with its part's index."""
    for at, words in enumerate(parts):
        while words and not is_unit(words):
            sizes = range(min(len(words), _LONGEST_AREA), 1, -1)
            names = (" ".join(words[:size]) for size in sizes)
            known = (n for n in names if gazetteer.area(n) or (not is_postcode(n) and codes_of(n)))
            name = next(known, words[0])
            words = words[name.count(" ") + 1 :]
            yield at, name


def _is_region(name: str, has_town: bool, street: list[Spot], gazetteer: Gazetteer) -> bool:
    """Washington and Paris are towns too, and are taken for regions only with good reason."""
    codes = codes_of(name)
    is_town_like = not has_town and len(name) > _LONGEST_CODE and all(map(is_state, codes))
    if codes and (
        gazetteer.area(name) or (is_town_like and gazetteer.knows_areas(postcodes=False))
    ):
        return any(gazetteer.fit(spot, codes) is Fit.INSIDE for spot in street)
    return bool(codes)
