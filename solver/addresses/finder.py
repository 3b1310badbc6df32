"""Where addresses are, by the first source that knows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from solver.addresses.placement import Miss, Placement
from solver.roads.sources import Sources
from solver.roads.table import Progress
from solver.text import folded

Names = Mapping[str, Sequence[str]]  # by address, of those who are there
_CERTAIN = 4
_UNASKED = Miss("can't be looked up without --roads EXTRACT or --geocoder URL")


@dataclass(frozen=True)
class Finder:
    """Nothing is read or contacted until it is needed."""

    saved: Iterable[Placement]
    roads: Sources | None
    geocoder: str | None
    progress: Progress

    def find(
        self, addresses: Sequence[str], names: Names | None = None
    ) -> dict[str, Placement | Miss]:
        """A later source is asked for what is missing, or was placed with a caution."""
        saved = {_as_key(each.address): each for each in reversed(list(self.saved))}
        found: dict[str, Placement | Miss] = {
            text: replace(saved[key], address=text) if (key := _as_key(text)) in saved else _UNASKED
            for text in addresses
        }
        wanted = [text for text, own in found.items() if own is _UNASKED]
        for name, match in self._sources(names or {}) if wanted else ():
            for done, text in enumerate(wanted):
                self.progress(f"Finding addresses in {name}", done, len(wanted))
                if _worth(own := match(text)) > _worth(found[text]):
                    found[text] = replace(own, source=name) if isinstance(own, Placement) else own
            self.progress(f"Finding addresses in {name}", len(wanted), len(wanted))
            if not (wanted := [text for text in wanted if _worth(found[text]) < _CERTAIN]):
                break
        return found

    def _sources(self, names: Names) -> Iterator[tuple[str, Callable[[str], Placement | Miss]]]:
        from solver.addresses.geocoder import Geocoder
        from solver.addresses.indexing import gazetteer_of
        from solver.addresses.matching import match

        geocoder = Geocoder(self.geocoder) if self.geocoder else None
        for extract in self.roads.extracts.values() if self.roads else ():
            with closing(gazetteer_of(extract, self.progress)) as gazetteer:
                yield extract.path.name, partial(match, gazetteer=gazetteer)
        if geocoder:
            yield geocoder.name, lambda address: geocoder.match(address, names.get(address, ()))


def _worth(found: Placement | Miss) -> int:
    """That one source finds an address only once doesn't undo another's finding it twice."""
    if isinstance(found, Placement):
        return _CERTAIN - bool(found.caution)
    return _CERTAIN if found.is_ambiguous else (found is not _UNASKED) + bool(found.candidates)


def _as_key(address: str) -> str:
    return " ".join(folded(address).split())
