"""The values of a JSON document, each with the path that a complaint about it names."""

import json
import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from solver.errors import suggest
from solver.formats.vroom.keys import may_change_a_plan
from solver.limits import MAX_WINDOWS, TOO_MANY_WINDOWS
from solver.model.definition.stop_validation import Window
from solver.model.measures.travel import Floats
from solver.notices import warn
from solver.text import ParseError

MOST_UNSIGNED, MOST_ID = 2**32 - 1, 2**64 - 1
_LONGEST_SHOWN = 40


@dataclass(frozen=True)
class Value:
    content: Any
    path: str = ""

    def refusal(self, cause: str) -> ParseError:
        return ParseError(self.path or "the document", cause)

    def __contains__(self, key: str) -> bool:
        return key in self.content

    def __getitem__(self, key: str) -> "Value":
        if key not in self.content:
            raise self._member(key, None).refusal("this key is missing")
        return self._member(key, self.content[key])

    def get(self, key: str, default: Any) -> "Value":
        return self._member(key, self.content.get(key, default))

    def with_default(self, key: str, default: Any) -> "Value":
        return Value({key: default} | self.content, self.path)

    def object(self, known: Collection[str] | None = None) -> "Value":
        """Without its nulls, which are as good as absent, and without keys that aren't `known`."""
        if not isinstance(self.content, dict):
            raise self._not("an object")
        kept = {key: content for key, content in self.content.items() if content is not None}
        for key in [key for key in kept if known is not None and key not in known]:
            short, names = key[:_LONGEST_SHOWN], tuple(known or ())
            if may_change_a_plan(short, names):
                raise self[key].refusal(f"unknown key{suggest(short, names)}")
            of_all = re.sub(r"\[\d+\]", "[]", self[key].path)  # one warning for all jobs
            warn(f"{of_all}: this key is unknown, and is skipped")
            del kept[key]
        return Value(kept, self.path)

    def members(self) -> dict[str, "Value"]:
        return {key: self[key] for key in self.object().content}

    def items(self) -> list["Value"]:
        if not isinstance(self.content, list):
            raise self._not("an array")
        return [Value(item, f"{self.path}[{at}]") for at, item in enumerate(self.content)]

    def objects(self, key: str, known: Collection[str] | None = None) -> list["Value"]:
        """The objects in an array that may be absent."""
        return [item.object(known) for item in self.get(key, []).items()]

    def text(self) -> str:
        if not isinstance(self.content, str):
            raise self._not("a string")
        return self.content

    def number(self, least: float = -math.inf, most: float = math.inf) -> float:
        if type(self.content) not in (int, float) or not abs(self.content) < 1e300:
            raise self._not("a number")
        if not least <= self.content <= most:
            raise self._not(f"a number from {least:g} to {most:g}")
        return float(self.content)

    def whole(self, most: int = MOST_UNSIGNED) -> int:
        value = self.content
        if type(value) not in (int, float) or not 0 <= value <= most or value % 1:
            raise self._not(f"a whole number from 0 to {most}")
        return int(value)

    def numbers(self) -> list[float]:
        return [item.number() for item in self.items()]

    def wholes(self) -> list[int]:
        return [item.whole() for item in self.items()]

    def window(self) -> Window:
        ends = self.wholes()
        if len(ends) != 2 or ends[0] > ends[1]:
            raise self._not("a start and an end, in that order")
        return ends[0], ends[1]

    def windows(self) -> list[Window]:
        if isinstance(self.content, list) and len(self.content) > MAX_WINDOWS:
            raise self.refusal(TOO_MANY_WINDOWS)
        if not self.items():
            raise self._not("one window or more")
        return [item.window() for item in self.items()]

    def matrix(self) -> Floats:
        rows = self.items()
        for row in rows:
            if not isinstance(row.content, list) or len(row.content) != len(rows):
                raise row._not(f"an array of {len(rows)} numbers, as the matrix is square")
        if not rows:
            raise self._not("a matrix with rows")
        are_whole = set(map(type, chain.from_iterable(self.content))) == {int}
        if are_whole and all(0 <= min(row) <= max(row) <= MOST_UNSIGNED for row in self.content):
            return np.array(self.content, np.float64)
        return np.array([row.wholes() for row in rows], np.float64)  # The slow way names the cell.

    def _member(self, key: str, content: Any) -> "Value":
        is_word = key.isidentifier() and len(key) <= _LONGEST_SHOWN
        step = f".{key}" if is_word else f"[{_shown(key)}]"
        return Value(content, (self.path + step).removeprefix("."))

    def _not(self, wanted: str) -> ParseError:
        return self.refusal(f"must be {wanted}, not {_shown(self.content)}")


def _shown(content: Any) -> str:
    text = json.dumps(content, ensure_ascii=False)
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - 3] + "..."
