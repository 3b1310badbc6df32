"""What --roads names: servers, an extract, or a results folder that has asked one of those."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from solver.errors import InputError, require_choice
from solver.model.definition.vehicle import PROFILES, Vehicle
from solver.model.measures.travel import Floats
from solver.notices import listing, warn
from solver.roads import extract, saved
from solver.roads.client import Client, without_password
from solver.roads.signs import Signs
from solver.roads.sizes import Size, size_classes
from solver.roads.snapping import CARRY, snapped_table
from solver.roads.table import Progress, Table, TableService
from solver.text import shown


class Sources:
    """Nothing is opened or contacted until it is needed, and saved matrices come first.

    Args:
        given: Each may begin with the profile that it is for, as in "bicycle=http://...".
        folder: Of results, which may hold saved matrices.
    """

    def __init__(self, given: Sequence[str], folder: Path | None = None) -> None:
        self.saved = saved.files_in(folder) if folder else []
        # A job that began before sizes chose roads keeps its terms.
        self.minds_sizes = None not in map(saved.saved_classes, self.saved)
        self.sizes: dict[str, Size] = {}  # by name, of the vehicles that drive
        self._by_profile: dict[str, str] = {}  # "" is for any
        self.used: dict[str, str] = {}  # by profile, in words
        for text in given:
            found = re.fullmatch(r"([a-z][\w-]*)=(.+)", text, re.A | re.I)
            profile, source = found.groups() if found and not Path(text).exists() else ("", text)
            if profile and not _is_url(source):  # a server may have been built for any
                require_choice("the profile of --roads", profile, PROFILES)
            if _is_url(source):
                Client(source)
            if not _is_url(source) and Path(source).is_dir():
                if not (files := saved.files_in(Path(source))):
                    raise InputError(f"--roads {source}: this folder holds no saved roads")
                self.saved += files
            elif self._by_profile.setdefault(profile, source) != source:
                raise InputError("--roads is given twice; say which is for what, as in bicycle=URL")

    def require_one_each(self, profiles: Sequence[str]) -> None:
        sharing = [each for each in profiles if each not in (*self._by_profile, *self._trucks)]
        if len(sharing) > 1 and self.has_general_server:
            raise InputError(
                f"an OSRM server knows one profile, but vehicles go by {' and by '.join(sharing)}; "
                f"give a server for each, as in --roads {sharing[-1]}=URL, or an extract"
            )

    def require_usual_profiles(self) -> None:
        """Only a request can name any other."""
        for profile in filter(None, self._by_profile):
            require_choice("the profile of --roads", profile, PROFILES)

    def knows(self, profile: str) -> bool:
        """By that very name."""
        return profile in self._by_profile or profile in saved.saved_profiles(self.saved)

    @property
    def has_general_server(self) -> bool:
        return _is_url(self._by_profile.get("", ""))

    def why_sizes_are_unknown(self) -> str:
        """Empty if there are roads for all of them."""
        if self._saved_classes is not None or self.extract_for("car"):
            return ""
        if self._source("car"):
            return "an OSRM server knows only the vehicle that it was built for"
        return "the saved roads are for vehicles of other sizes"

    @cached_property
    def classes(self) -> dict[Size, Size]:
        """For each of the `sizes`, that whose roads it takes. Those with most roads are first."""
        if self._saved_classes is not None:
            return self._saved_classes
        closed_to = self._signs.count_against
        classes = size_classes(self.sizes.values(), closed_to)
        sizes = self.sizes.items()
        if names := [shown(n) for n, own in sizes if closed_to(classes[own]) > closed_to(own)]:
            warn(f"the fleet has many sizes, so {listing(names)} keep to a larger vehicle's roads")
        return classes

    @property
    def smallest(self) -> str:
        """The profile that has the most roads, if any vehicle is larger than a car."""
        return next((size.profile for size in self.classes.values()), "")

    def profile_of(self, kind: Vehicle) -> str:
        """One that is no longer in the list goes as the smallest does, to reach all that it did."""
        if kind.profile != "car" or not self.classes:
            return kind.profile
        is_listed = kind.name in self.sizes
        return self.classes[self.sizes[kind.name]].profile if is_listed else self.smallest

    def can_ask(self, profile: str) -> bool:
        return bool(self._source(profile))

    def table(
        self, profile: str, points: Floats, names: Sequence[str], starts: Any, progress: Progress
    ) -> Table:
        found = saved.saved_table(self.saved, profile, points, names)
        if isinstance(found, Table):
            self.used[profile] = f"as saved in {self.saved[0].parent.parent}"
            return found
        if not (source := self._source(profile)):
            why = found and f"{found}, and "
            raise InputError(f"{why}no --roads are given for going by {profile}")
        self.used[profile] = f"from {without_password(source)}"
        table = self._fetched(profile, points, names, starts, progress)
        doubtful = np.flatnonzero(table.off_road > CARRY)
        if len(doubtful) and self._bans(profile):
            asked = np.union1d(doubtful, starts)
            own_names, own_starts = [names[at] for at in asked], np.searchsorted(asked, starts)
            by_car = self._fetched("car", points[asked], own_names, own_starts, progress)
            table.further[asked] = table.off_road[asked] - by_car.off_road
        return table

    @contextmanager
    def client(self, profile: str, progress: Progress) -> Iterator[Client]:
        if _is_url(source := self._source(profile)):
            yield Client(source)
        else:
            base = "car" if profile in self._trucks else profile
            with self.extracts[source].served(base, progress, self._bans(profile)) as client:
                yield client

    @cached_property
    def extracts(self) -> dict[str, extract.Extract]:
        paths = (source for source in self._by_profile.values() if not _is_url(source))
        return {path: extract.Extract(Path(path)) for path in paths}

    def extract_for(self, profile: str) -> extract.Extract | None:
        return self.extracts.get(self._source(profile))

    def _fetched(
        self, profile: str, points: Floats, names: Sequence[str], starts: Any, progress: Progress
    ) -> Table:
        with self.client(profile, progress) as client:
            return snapped_table(TableService(client, profile), points, names, starts, progress)

    @property
    def _saved_classes(self) -> dict[Size, Size] | None:
        """From the first file that has all sizes. Cars need none."""
        sizes = set(self.sizes.values())
        if not any(map(any, sizes)):
            return {}
        found = (saved.saved_classes(path) or {} for path in self.saved)
        classes = next((own for own in found if sizes <= own.keys()), None)
        return classes and {size: classes[size] for size in classes if size in sizes}

    @property
    def _trucks(self) -> dict[str, Size]:
        """By profile."""
        classes = self.classes.values() if self.sizes else ()
        return {size.profile: size for size in classes if any(size)}

    @cached_property
    def _signs(self) -> Signs:
        return Signs(self.extracts[self._source("car")])

    def _bans(self, profile: str) -> str:
        return self._signs.rules_for(self._trucks[profile]) if profile in self._trucks else ""

    def _source(self, profile: str) -> str:
        if profile not in PROFILES and profile in self._trucks:
            return "" if _is_url(source := self._source("car")) else source
        return self._by_profile.get(profile) or self._by_profile.get("", "")


def _is_url(source: str) -> bool:
    return "://" in source
