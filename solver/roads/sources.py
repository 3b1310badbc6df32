"""What --roads names: servers, an extract, or a results folder that has asked one of those."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from solver.errors import InputError, require_choice
from solver.model.definition.vehicle import PROFILES
from solver.model.measures.travel import Floats
from solver.roads import extract, saved
from solver.roads.client import Client, without_password
from solver.roads.snapping import snapped_table
from solver.roads.table import Progress, Table, TableService


class Sources:
    """Nothing is opened or contacted until it is needed, and saved matrices come first.

    Args:
        given: Each may begin with the profile that it is for, as in "bicycle=http://...".
        folder: Of results, which may hold saved matrices.
    """

    def __init__(self, given: Sequence[str], folder: Path | None = None) -> None:
        self.saved = saved.files_in(folder) if folder else []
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
        sharing = [profile for profile in profiles if profile not in self._by_profile]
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
        with self.client(profile, progress) as client:
            return snapped_table(TableService(client, profile), points, names, starts, progress)

    @contextmanager
    def client(self, profile: str, progress: Progress) -> Iterator[Client]:
        if _is_url(source := self._source(profile)):
            yield Client(source)
        else:
            with self.extracts[source].served(profile, progress) as client:
                yield client

    @cached_property
    def extracts(self) -> dict[str, extract.Extract]:
        paths = (source for source in self._by_profile.values() if not _is_url(source))
        return {path: extract.Extract(Path(path)) for path in paths}

    def extract_for(self, profile: str) -> extract.Extract | None:
        return self.extracts.get(self._source(profile))

    def _source(self, profile: str) -> str:
        return self._by_profile.get(profile) or self._by_profile.get("", "")


def _is_url(source: str) -> bool:
    return "://" in source
