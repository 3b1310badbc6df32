"""--ignore is for both lists, unless it says which, as in "fleet:Status" and "stops:Status"."""

from collections.abc import Iterable
from dataclasses import dataclass

from solver.formats.vocabulary import squashed

STOPS, FLEET = "stops:", "fleet:"


@dataclass(frozen=True)
class Scope:
    """Of one list."""

    prefix: str
    others: frozenset[str]  # the other list's headings, squashed

    def prefix_for(self, title: str) -> str:
        return self.prefix if squashed(title) in self.others else ""

    def ignored(self, titles: Iterable[str], headings: Iterable[str]) -> list[str]:
        """Those of `titles` that are not just the other list's. `headings` are this one's."""
        own = set(map(squashed, headings))
        return [
            title if squashed(title) in own else title.removeprefix(self.prefix)
            for title in titles
            if squashed(title) in own
            or title.startswith(self.prefix)
            or not (squashed(title) in self.others or title.startswith((STOPS, FLEET)))
        ]
