"""Finding an address in a gazetteer: for certain, or not at all."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from solver.addresses.gazetteer import NEAR_KM, Gazetteer, Spot
from solver.addresses.parsing import Reading, is_unit, readings
from solver.addresses.placement import Miss, Placement
from solver.addresses.spelling import ASIDES, area_key, key_of, number_key, numbers_within, plain
from solver.model.measures.travel import Floats

_KM_IN_A_DEGREE = 111.2
_HOUSE_KM, _STREET_KM = 0.25, 1.5  # the widest gap between points of one
_MOST_CANDIDATES = 3
_LEAST_LIKENESS, _WIDEST_LEAD = 60, 15  # percent, and by which the best candidate is likelier
_LONGEST_AREA = 4  # words
BY_STREET = "Placed only by its street"


def match(address: str, gazetteer: Gazetteer) -> Placement | Miss:
    """The first reading whose street is known, and whose other words name areas."""
    ways, miss = list(readings(plain(address))), None
    for reading in ways:
        if spots := gazetteer.spots_on(reading.street):
            areas, unknown = _areas(reading.rest, gazetteer)
            if not unknown or _are_regions(unknown, areas, reading.rest):
                found = _on_street(address, reading.number, spots, areas, gazetteer)
                if unknown and isinstance(found, Placement) and not found.caution:
                    caution = f"Placed by its town, as the map has no {' '.join(unknown)!r}"
                    return replace(found, caution=caution)
                return found
            cause = f"is not found, as the map has no {' '.join(unknown)!r}"
            miss = miss or Miss(cause, _labels(_numbered(spots, reading.number)[0], _STREET_KM))
    return miss or Miss("is not found", list(islice(_nearest(ways, gazetteer), _MOST_CANDIDATES)))


def _areas(parts: list[list[str]], gazetteer: Gazetteer) -> tuple[list[str], list[str]]:
    """Towns and postcodes, and the words that are neither. A map that has none can't object."""
    areas, unknown = list[str](), list[str]()
    for words in (part for part in parts if not is_unit(part)):
        while words:
            sizes = range(min(len(words), _LONGEST_AREA), 0, -1)
            names = (" ".join(words[:size]) for size in sizes)
            known = (n for n in names if gazetteer.area(n) or key_of(n) in ASIDES["country"])
            name = next(known, words[0])
            words, is_postcode = words[name.count(" ") + 1 :], _is_postcode(name)
            is_code = len(name) == 2 and bool(areas or not words)  # of a state or a country
            is_aside = is_code or key_of(name) in ASIDES["country"]
            if gazetteer.area(name) or (is_postcode and gazetteer.knows_areas(postcodes=True)):
                areas.append(name)
            elif not is_aside and gazetteer.knows_areas(postcodes=is_postcode):
                unknown.append(name)
    return areas, unknown


def _are_regions(unknown: list[str], areas: list[str], parts: list[list[str]]) -> bool:
    """Whether they all stand apart, after a town that is known."""
    towns = [area for area in areas if not _is_postcode(area)]
    at = next((at for at, words in enumerate(parts) if towns and towns[0] in " ".join(words)), None)
    return at is not None and all(map(set(unknown).isdisjoint, parts[: at + 1]))


def _on_street(
    address: str, number: str, spots: list[Spot], areas: list[str], gazetteer: Gazetteer
) -> Placement | Miss:
    houses, caution = _numbered(spots, number)
    towns, postcodes = ([a for a in areas if _is_postcode(a) == kind] for kind in (False, True))
    if not (within := _within(houses, towns, gazetteer)):
        street = _within(spots, towns, gazetteer)
        is_beside = bool(street) and len(_clusters(street + houses, _HOUSE_KM)) == 1
        within = houses if is_beside else street
        caution = "Its town is another on the map" if is_beside else BY_STREET
    if coded := _within(within, postcodes, gazetteer):
        within = coded
    elif towns:  # a wrong postcode is more common than a wrong town
        caution = caution or "Its postcode is another on the map"
    else:
        within = []
    gap = _STREET_KM if caution == BY_STREET else _HOUSE_KM
    if not within:
        cause = "is not found in that town or postcode"
        return Miss(cause, _labels(_numbered(spots, number)[0], _STREET_KM))
    if len(_clusters(within, gap)) > 1 or len({key_of(spot.street) for spot in within}) > 1:
        return Miss("is ambiguous", _labels(within, gap), is_ambiguous=True)
    spot = _central(_beside(within, number) if caution == BY_STREET else within)
    near = f", at {spot.label}" if spot.number else ""
    caution = caution and caution + (near if caution == BY_STREET else f": {spot.label}")
    return Placement(address, (spot.lat, spot.lon), spot.label, caution)


def _numbered(spots: list[Spot], number: str) -> tuple[list[Spot], str]:
    """With a caution. A letter that only one side has is most often a staircase."""
    key, plainly = number_key(number), set(numbers_within(number)[:1])
    if key and (same := [spot for spot in spots if number_key(spot.number) == key]):
        return same, ""
    if alike := [spot for spot in spots if plainly.intersection(numbers_within(spot.number))]:
        return [spot for spot in alike if spot.number in plainly] or alike, ""
    return spots, BY_STREET


def _within(spots: list[Spot], areas: list[str], gazetteer: Gazetteer) -> list[Spot]:
    """Those that name each area. Or else those near it that name no other of its kind."""
    for area in areas:
        named = [spot.postcode if _is_postcode(area) else spot.town for spot in spots]
        same = {own for own in set(named) if _is_same(own, area, gazetteer)}
        points = np.reshape(gazetteer.area(area), (-1, 3))
        is_near = np.any(_kilometres(_points(spots), points[:, :2]) <= points[:, 2], axis=1)
        is_postal = (points[:, 2] == NEAR_KM).any()  # unlike a suburb, which no house names
        spots = [spot for spot, own in zip(spots, named, strict=True) if own in same] or [
            spot
            for spot, own, near in zip(spots, named, np.ravel(is_near), strict=True)
            if near and not (own and is_postal)
        ]
    return spots


def _is_same(one: str, other: str, gazetteer: Gazetteer) -> bool:
    """A town's names in two languages have one centre."""
    centres = {point for point in gazetteer.area(one) if point[2] > NEAR_KM}
    return area_key(one) == area_key(other) or not centres.isdisjoint(gazetteer.area(other))


def _beside(spots: list[Spot], number: str) -> list[Spot]:
    """The houses with the nearest number, on the same side if there are any."""
    houses = [(spot, int(own[0])) for spot in spots if (own := numbers_within(spot.number))]
    if not (houses and (wanted := numbers_within(number))):
        return [spot for spot in spots if not spot.number] or spots
    gaps = [abs(own - int(wanted[0])) for _, own in houses]
    nearest = min(gaps, key=lambda gap: gap + 4 * (gap % 2))
    return [spot for (spot, _), gap in zip(houses, gaps, strict=True) if gap == nearest][:1]


def _clusters(spots: list[Spot], gap: float) -> list[list[Spot]]:
    """In each, a chain of steps no longer than `gap` joins all."""
    points, left, found = _points(spots), np.ones(len(spots), bool), []
    while left.any():
        members = [int(left.argmax())]
        left[members[0]] = False
        for member in members:
            if left.any():
                near = np.flatnonzero(left & (_kilometres(points[[member]], points)[0] <= gap))
                left[near] = False
                members += near.tolist()
        found.append([spots[at] for at in members])
    return found


def _central(spots: list[Spot]) -> Spot:
    points = _points(spots)
    return spots[int(_kilometres(points, points.mean(axis=0, keepdims=True)).argmin())]


def _labels(spots: list[Spot], gap: float) -> list[str]:
    """One for each place. Where they read alike, their positions tell them apart."""
    by_street: dict[str, list[Spot]] = {}
    for spot in spots:
        by_street.setdefault(key_of(spot.street), []).append(spot)
    places = [_telling(own) for street in by_street.values() for own in _clusters(street, gap)]
    are_alike = len({spot.label for spot in places}) < len(places)
    return [f"{s.label} ({s.lat:.5f}, {s.lon:.5f})" if are_alike else s.label for s in places]


def _telling(spots: list[Spot]) -> Spot:
    spot = max(spots, key=lambda each: bool(each.town) + bool(each.postcode))
    is_one_house = len({tuple(numbers_within(each.number)[:1]) for each in spots}) == 1
    return spot if is_one_house else spot._replace(number="", postcode="")


def _nearest(ways: list[Reading], gazetteer: Gazetteer) -> Iterator[str]:
    """Streets that are spelt much alike, with that house if they have it."""
    from rapidfuzz import fuzz, process

    alike = [
        (likeness, key, reading.number)
        for reading in [way for way in ways if way.number] or ways
        for key, likeness, _ in process.extract(
            key_of(reading.street),
            gazetteer.street_keys,
            scorer=fuzz.ratio,
            score_cutoff=_LEAST_LIKENESS,
        )
    ]
    alike.sort(key=lambda each: -each[0])
    labels = (
        label
        for likeness, key, number in alike[: 2 * _MOST_CANDIDATES]
        if likeness > alike[0][0] - _WIDEST_LEAD
        for label in _labels(_numbered(gazetteer.spots_on(key), number)[0], _STREET_KM)
    )
    return iter(dict.fromkeys(labels))


def _is_postcode(area: str) -> bool:
    return bool(re.search(r"\d", area))


def _points(spots: Sequence[Spot]) -> Floats:
    return np.reshape([(spot.lat, spot.lon) for spot in spots], (-1, 2))


def _kilometres(these: Floats, those: Floats) -> Floats:
    """Between each of these and each of those, where they are near."""
    narrowing = math.cos(math.radians(these[0, 0])) if len(these) else 1.0
    north, east = (these[:, None, axis] - those[None, :, axis] for axis in (0, 1))
    return _KM_IN_A_DEGREE * np.hypot(north, east * narrowing)
