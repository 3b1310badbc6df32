"""Keys that VROOM doesn't know, and would skip without a word.

Most are a client's own labels. But a slip of the pen, or another solver's rule, must not be lost.
"""

import re
from difflib import get_close_matches
from functools import lru_cache

# A key that ends in one of these only describes something.
_REMARKS = """address color colour comment comments desc description email icon info instructions
    label meta metadata note notes phone text title url"""
# So does one that ends in a name, unless it ties a task to what it names.
_NAMES = "code id name no ref reference uuid"
_TIES = "after before driver group vehicle"
# Any other key with one of these may ask something of the plan.
_RULES = """allowed amount amounts arrival assigned available availability break breaks cancelled
    capacities capacity compatible cost costs deadline delivery demand depends depot depots disabled
    distance distances due duration durations earliest enabled end exclude excluded factor fixed
    forbidden groups hours index jobs latest lifo limit limits load loads location lock locked
    mandatory matrices matrix max maximum min minimum must objective optional pallets payload
    penalty per pickup pinned precedence prio priority prize profile quantity ready relations
    release reload reloads required requires sequence service setup shift shifts shipments skill
    skills soft speed start steps stops time times trips tw vehicles volume weight window windows"""


@lru_cache(maxsize=1024)
def may_change_a_plan(key: str, known: tuple[str, ...]) -> bool:
    """`known` are the keys that VROOM reads in its place."""
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", key).lower())
    is_of_a_task = "time_windows" in known or "amount" in known
    if not words or words[-1] in _REMARKS.split():
        return False
    if is_of_a_task and set(_TIES.split()).intersection(words):
        return True
    if words[-1] in _NAMES.split():
        return False
    spelt = "_".join(words)
    near = get_close_matches(spelt, known, cutoff=0.75)
    near += [real for real in known if sorted(real) == sorted(spelt)]
    rules = f"({'|'.join(_RULES.split())})+"  # also run together, as in "maxduration"
    return any(re.fullmatch(rules, e) for e in words) or bool(set(near) - {"id", "description"})
