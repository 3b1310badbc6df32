"""Which of a street's houses a number stands for. Countries differ in what "12/200" means."""

import re
from collections.abc import Callable
from typing import NamedTuple

from solver.addresses.gazetteer import Gazetteer, Spot
from solver.addresses.regions import Codes, Fit
from solver.addresses.spelling import is_english, number_key, numbers_within

BY_STREET = "Placed only by its street"
EITHER_HALF = "Either half of its number may be a flat's"
_BY_CONSCRIPTION = "Placed by its conscription number"
_FLAT_FIRST, _DASHED_FLAT_FIRST = Codes({"AU", "NZ", "CA"}), Codes({"CA"})
_CONSCRIPTION_FIRST = Codes({"CZ", "SK"})
_HALVES = re.compile(r"(\d+[^\W\d]?(?:-\d+(?=/))?)([-/])(\d+[^\W\d]?(?:-\d+)?)")
Sieve = Callable[[list[Spot]], list[Spot]]


class Houses(NamedTuple):
    spots: list[Spot]
    caution: str = ""
    number: str = ""  # to be near, if the map lacks it


class Numbering:
    """Of one street, or of all that have one name."""

    def __init__(self, spots: list[Spot], gazetteer: Gazetteer) -> None:
        self.spots, self._gazetteer = spots, gazetteer

    def houses(self, number: str, leads: bool, among: Sieve = list) -> Houses:
        """`leads` if the number stands before the street. `among` keeps the town's houses."""
        key = number_key(number)
        if not (self.spots and (halves := _HALVES.fullmatch(key))):
            if found := self._bearing(key, among):
                return Houses(found)
            found = among([spot for spot in self.spots if key and self._conscription(spot) == key])
            return Houses(found, _BY_CONSCRIPTION) if found else self._none(key)
        first, mark, second = halves.groups()
        if found := among([spot for spot in self.spots if self._is_written(spot, first, key)]):
            return Houses(found)
        these, those = self._bearing(first, among), self._bearing(second, among)
        street = those or these or among(self.spots) or self.spots
        if any(map(self._conscription, street)):
            found = among([spot for spot in self.spots if self._conscription(spot) == first])
            if found and not those:
                return Houses(found, _BY_CONSCRIPTION)
            found = those or these
            return Houses(found, "Placed by half of its number") if found else self._none(second)
        is_range = mark == "-" and len(numbers_within(key)) > 1
        fit = self._gazetteer.fit(street[0], _DASHED_FLAT_FIRST if is_range else _FLAT_FIRST)
        if fit is Fit.INSIDE:
            return Houses(those) if those else self._none(second)
        if is_range or not (leads or is_english(street[0].street)):
            return Houses(these) if these else self._none(first)
        return self._either(first, second, these, those, is_elsewhere=fit < Fit.UNKNOWN)

    def own(self, spot: Spot) -> str:
        """The number by which it stands in its street."""
        first, slash, second = number_key(spot.number).partition("/")
        if not slash:
            return first
        if (
            self._conscription(spot)
            or (fit := self._gazetteer.fit(spot, _FLAT_FIRST)) is Fit.INSIDE
        ):
            return second
        is_flat = fit is Fit.UNKNOWN and is_english(spot.street) and _value(first) < _value(second)
        return second if is_flat else first + slash + second

    def beside(self, spots: list[Spot], number: str) -> list[Spot]:
        """The house with the nearest number, on the same side if there are any."""
        gaps = {
            spot: abs(own - _value(number)) for spot in spots if (own := _value(self.own(spot)))
        }
        if not (gaps and _value(number)):
            return [spot for spot in spots if not spot.number] or spots
        return [min(gaps, key=lambda spot: gaps[spot] + 4 * (gaps[spot] % 2))]

    def _bearing(self, key: str, among: Sieve) -> list[Spot]:
        """A letter that only one side has is most often a staircase."""
        plainly, own = set(numbers_within(key)[:1]), {spot: self.own(spot) for spot in self.spots}
        alike = [spot for spot in own if plainly.intersection(numbers_within(own[spot]))]
        same = [spot for spot in own if key and own[spot] == key]
        return (
            among(same) or among([spot for spot in alike if own[spot] in plainly]) or among(alike)
        )

    def _either(
        self, first: str, second: str, these: list[Spot], those: list[Spot], is_elsewhere: bool
    ) -> Houses:
        """Where either half may be the house's. The greater one most often is."""
        is_rising = _value(first) < _value(second)
        if these and is_elsewhere:
            return Houses(these, EITHER_HALF * (is_rising or bool(those)))
        if those:
            is_plain = is_rising and not is_elsewhere
            return Houses(these + those, EITHER_HALF * (bool(these) or not is_plain))
        if these and not is_rising:
            return Houses(these, EITHER_HALF)
        return self._none(second if is_rising else first)

    def _none(self, number: str) -> Houses:
        return Houses(self.spots, BY_STREET, number)

    def _is_written(self, spot: Spot, first: str, key: str) -> bool:
        """A conscription number may come first or last."""
        own = number_key(spot.number)
        is_turned = own == f"{key.partition('/')[2]}/{first}" and bool(self._conscription(spot))
        return own == key or is_turned

    def _conscription(self, spot: Spot) -> str:
        """In Czechia and Slovakia, 730/12 is the town's house 730 and the street's 12."""
        first, slash, _ = number_key(spot.number).partition("/")
        is_one = slash and (
            self._gazetteer.is_conscribed(spot)
            or self._gazetteer.fit(spot, _CONSCRIPTION_FIRST) is Fit.INSIDE
        )
        return first if is_one else ""


def _value(number: str) -> int:
    return int(next(iter(numbers_within(number)), 0))
