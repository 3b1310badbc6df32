"""What the words of a vehicle list's heading are about."""

from functools import lru_cache
from itertools import pairwise

from solver.formats.cells.amounts import without_currency
from solver.formats.vocabulary import VEHICLE_WORDS, parts_of, roles_of, squashed, words_of

_SHORTEST_STEM = 5  # letters of a word that is also sought within longer ones
_SHORTEST_HALF, _LONGEST_COMPOUND = 4, 40
_KNOWN = frozenset[str]().union(*VEHICLE_WORDS.values())
# An account is no count, and a permissible load is no French "permis".
_WHOLE_WORDS = ("count", "number", "count_or_number", "record", "aside", "owner", "laden")


@lru_cache(maxsize=4096)
def topics_of(title: str) -> frozenset[str]:
    """The groups of `vocabulary.toml` that its words belong to, alone or two together."""
    written = words_of(title.replace("#", " no "))
    words = {*written, squashed(title), *map("".join, pairwise(written))}
    words |= {part for word in written for part in (*parts_of(word), *_halves(word))}
    words |= {word.removesuffix("s") for word in words}
    words |= {"cost"} if without_currency(title) != title.strip() else set()
    spaced = " ".join(written)

    def is_of(topic: str) -> bool:
        known = VEHICLE_WORDS[topic]
        stems = (word for word in known if len(word) >= _SHORTEST_STEM)
        is_within = topic not in _WHOLE_WORDS and any(stem in spaced for stem in stems)
        return is_within or not known.isdisjoint(words)

    return frozenset(filter(is_of, VEHICLE_WORDS))


def says_only(title: str, *topics: str) -> bool:
    """Whether each word that says anything is of one of them."""
    words = (part for word in words_of(title) for part in _halves(word) or parts_of(word))
    return all(topics_of(w).intersection(topics) or "filler" in roles_of(w) for w in words)


def _halves(word: str) -> tuple[str, ...]:
    """Of a compound such as "Dienstende" or "Arbeitsende". Empty for any other word."""
    cuts = range(_SHORTEST_HALF, min(len(word), _LONGEST_COMPOUND) - _SHORTEST_HALF + 1)
    for cut in () if word in _KNOWN else [*cuts, *[-2] * word.endswith("nr")]:
        for first in (word[:cut], word[:cut].removesuffix("s"), word[:cut].removesuffix("n")):
            if first in _KNOWN and word[cut:] in _KNOWN:
                return first, word[cut:]
    return ()
