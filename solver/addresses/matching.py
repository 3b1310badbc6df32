"""Finding an address in a gazetteer: for certain, or not at all."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from solver.addresses.asides import BOX, CEDEX
from solver.addresses.borders import kilometres
from solver.addresses.gazetteer import NEAR_KM, Gazetteer, Spot
from solver.addresses.numbering import BY_STREET, EITHER_HALF, Houses, Numbering
from solver.addresses.parsing import Reading, readings
from solver.addresses.placement import Miss, Placement
from solver.addresses.regions import Fit, codes_of, is_state
from solver.addresses.spelling import area_key, halves_of, key_of, numbers_within
from solver.addresses.whereabouts import Whereabouts, is_postcode, whereabouts_of
from solver.model.measures.travel import Floats

_HOUSE_KM, _STREET_KM = 0.25, 1.5  # the widest gap between points of one
_MOST_CANDIDATES = 3
_LEAST_LIKENESS, _WIDEST_LEAD = 60, 15  # percent, and by which the best candidate is likelier


def match(address: str, gazetteer: Gazetteer) -> Placement | Miss:
    """The first reading whose street is known, and whose other words name areas."""
    ways, miss = list(readings(address)), None
    for reading in ways:
        if (spots := gazetteer.spots_on(reading.street)) and not (miss and reading.skipped):
            where = whereabouts_of(reading.rest, spots, gazetteer)
            unknown = " ".join(where.unknown)
            if not unknown or where.is_known_enough:
                found = _Search(address, reading, where, gazetteer).result()
                if isinstance(found, Miss) or found.caution:
                    return found
                if unknown:
                    return replace(found, caution=f"Placed though the map has no {unknown!r}")
                skipped = reading.skipped and f"Placed without {reading.skipped!r}: {found.label}"
                return replace(found, caution=skipped)
            cause = f"is not found, as the map has no {unknown!r}"
            miss = miss or Miss(cause, _alike(reading.street, reading, gazetteer), unknown=unknown)
    cause = "is not found" + " (a post box is no place to drive to)" * bool(BOX.search(address))
    return miss or Miss(cause, list(islice(_nearest(ways, gazetteer), _MOST_CANDIDATES)))


class _Search:
    """For one house, on the streets of one name."""

    def __init__(
        self, address: str, reading: Reading, where: Whereabouts, gazetteer: Gazetteer
    ) -> None:
        self._address, self._reading, self._where = address, reading, where
        self._gazetteer = gazetteer
        self._street = Numbering(gazetteer.spots_on(reading.street), gazetteer)

    def result(self) -> Placement | Miss:
        where, gazetteer = self._where, self._gazetteer
        within, caution, number = self._houses(Fit.UNKNOWN)
        if not within:  # a town and a postcode together outweigh a state
            is_outweighed = where.towns and where.postcodes
            within, caution, number = self._houses(Fit.OUTSIDE if is_outweighed else Fit.DOUBTED)
        coded = _within(within, where.postcodes, gazetteer)
        # A wrong postcode is more common than a wrong town.
        if not coded and where.towns:
            coded = [spot for spot in within if self._fit(spot) is not Fit.OUTSIDE]
            if not all(map(self._is_sorted_there, coded)):
                caution = caution or "Its postcode is another on the map"
            where = where._replace(postcodes=[])
        if not coded:
            kinds = "town, postcode, state or country" if where.regions else "town or postcode"
            candidates = _alike(self._reading.street, self._reading, gazetteer)
            return Miss(f"is not found in that {kinds}", candidates)
        if rivals := self._rivals(coded, caution):
            hint = " (write a flat as in 'Unit 3, 45')" * (caution == EITHER_HALF)
            return Miss(f"is ambiguous{hint}", rivals, is_ambiguous=True)
        spot = _central(self._street.beside(coded, number) if caution == BY_STREET else coded)
        if caution == BY_STREET:
            caution += f", at {spot.label}" if spot.number else ""
        elif caution:
            caution += f": {spot.label}"
        caution = ". ".join(filter(None, [caution, self._doubt(spot, where)]))
        return Placement(self._address, (spot.lat, spot.lon), spot.label, caution)

    def _houses(self, least: Fit) -> Houses:
        """In its town, and in its regions at least so surely. Or else the street there."""

        def local(spots: list[Spot]) -> list[Spot]:
            in_town = _within(spots, self._where.towns, self._gazetteer)
            return [spot for spot in in_town if self._fit(spot) >= least]

        number, leads = self._reading.number, self._reading.leads
        found = self._street.houses(number, leads, local)
        if found.caution != BY_STREET:
            return found
        street, anywhere = local(found.spots), self._street.houses(number, leads)
        is_beside = (
            street
            and not anywhere.caution
            and len(_clusters(street + anywhere.spots, _HOUSE_KM)) == 1
            and Fit.OUTSIDE not in map(self._fit, anywhere.spots)
        )
        if is_beside:
            return Houses(anywhere.spots, "Its town is another on the map")
        return found._replace(spots=street)

    def _rivals(self, spots: list[Spot], caution: str) -> list[str]:
        """Their labels, if they are not all one house or one street."""
        gap = _STREET_KM if caution == BY_STREET else _HOUSE_KM
        if len(_clusters(spots, gap)) > 1 or len({key_of(spot.street) for spot in spots}) > 1:
            return _labels(spots, gap)
        by_number = {self._street.own(spot): spot.label for spot in spots}
        return list(by_number.values()) if caution == EITHER_HALF and len(by_number) > 1 else []

    def _fit(self, spot: Spot) -> Fit:
        fits = (self._gazetteer.fit(spot, codes_of(name)) for name in self._where.regions)
        return min(fits, default=Fit.INSIDE)

    def _is_sorted_there(self, spot: Spot) -> bool:
        """A CEDEX code shares only its department with the postcodes around it."""
        is_near = all(code.zfill(5)[:2] == spot.postcode[:2] for code in self._where.postcodes)
        return bool(CEDEX.search(self._address)) and is_near

    def _doubt(self, spot: Spot, where: Whereabouts) -> str:
        """About its state or its country. Beside a town, a country needs no proof."""
        gazetteer = self._gazetteer
        has_towns = gazetteer.knows_areas(postcodes=False)
        for name in where.regions:
            fit = gazetteer.fit(spot, codes := codes_of(name))
            is_a_state = all(map(is_state, codes)) or any(code[:3] == "US-" for code in codes)
            if fit < Fit.UNKNOWN:
                return f"The map has it outside {name!r}"
            if where.postcodes:
                continue
            if has_towns and not where.towns and len(name) > 3 and is_a_state:
                return f"Placed by its state, as the map has no town {name!r}"
            if fit is Fit.UNKNOWN and has_towns and (is_a_state or not where.towns):
                return f"The map doesn't show whether it is in {name!r}"
        return ""


def _within(spots: list[Spot], areas: list[str], gazetteer: Gazetteer) -> list[Spot]:
    """Those that name each area. Or else those near it that name no other of its kind."""
    for area in areas:
        named = [spot.postcode if is_postcode(area) else spot.town for spot in spots]
        same = {own for own in set(named) if _is_same(own, area, gazetteer)}
        points = np.reshape(gazetteer.area(area), (-1, 3))
        is_near = np.any(kilometres(_points(spots), points[:, :2]) <= points[:, 2], axis=1)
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
    is_named = area_key(other) in map(area_key, (one, *halves_of(one)))
    return is_named or not centres.isdisjoint(gazetteer.area(other))


def _clusters(spots: list[Spot], gap: float) -> list[list[Spot]]:
    """In each, a chain of steps no longer than `gap` joins all."""
    points, left, found = _points(spots), np.ones(len(spots), bool), []
    while left.any():
        members = [int(left.argmax())]
        left[members[0]] = False
        for member in members:
            if left.any():
                near = np.flatnonzero(left & (kilometres(points[[member]], points)[0] <= gap))
                left[near] = False
                members += near.tolist()
        found.append([spots[at] for at in members])
    return found


def _central(spots: list[Spot]) -> Spot:
    points = _points(spots)
    return spots[int(kilometres(points, points.mean(axis=0, keepdims=True)).argmin())]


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
        (likeness, key, reading)
        for reading in [way for way in ways if way.number and not way.skipped] or ways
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
        for likeness, key, reading in alike[: 2 * _MOST_CANDIDATES]
        if likeness > alike[0][0] - _WIDEST_LEAD
        for label in _alike(key, reading, gazetteer)
    )
    return iter(dict.fromkeys(labels))


def _alike(street: str, reading: Reading, gazetteer: Gazetteer) -> list[str]:
    """The labels of that number's houses, in any town."""
    houses = Numbering(gazetteer.spots_on(street), gazetteer).houses(reading.number, reading.leads)
    return _labels(houses.spots, _STREET_KM)


def _points(spots: Sequence[Spot]) -> Floats:
    return np.reshape([(spot.lat, spot.lon) for spot in spots], (-1, 2))
