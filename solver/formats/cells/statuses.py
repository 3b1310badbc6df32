"""What a status says of its row: "Active", "in the workshop", "Cancelled by customer"."""

from collections.abc import Mapping
from itertools import dropwhile

from solver.formats.vocabulary import CELLS, STATUS_WORDS, words_of

YES, NO, DONE = "yes", "no", "done"  # whether the row is planned. What is done is not
_PLANNED = (YES, "usual")
_LONGEST_PHRASE = 5  # words


def standing(text: str, meanings: Mapping[str, str]) -> str:
    """Empty if it can't be told. Its first phrase decides, unless a later one casts doubt on it."""
    first, *rest = phrases(text, meanings) or [""]
    if first == "not" and rest:  # "not assigned" says nothing, unlike "not available"
        first = {YES: NO, NO: YES, DONE: YES}.get(rest.pop(0), "")
    if first in _PLANNED:
        return YES if all(later in _PLANNED for later in rest) else ""
    return first if first in (NO, DONE) and "doubt" not in rest and rest != ["not"] else ""


def phrases(text: str, meanings: Mapping[str, str]) -> list[str]:
    """The meaning of each, or "" for an unknown word. A longer phrase beats its first words."""
    words, found, at = list(dropwhile(str.isdigit, words_of(text))), [], 0  # "3 - Cancelled"
    while at < len(words):
        ends = range(min(at + _LONGEST_PHRASE, len(words)), at, -1)
        end = next((end for end in ends if "".join(words[at:end]) in meanings), at + 1)
        phrase, at = "".join(words[at:end]), end
        if phrase in meanings or phrase not in STATUS_WORDS["filler"]:
            found.append(meanings.get(phrase) or ("not" if phrase in CELLS["negation"] else ""))
    return found
