"""The working plan that operators change in place: its layout, and how to make one.

Routes are linked lists of nodes. Node `c` is customer `c`; each route also has a node for
leaving the depot and one for coming back. Outside the kernels a plan is a *genome*: an array
that gives each customer's successor, or `ABSENT` for one in no route. A route's last customer has
the kind of its vehicle instead: 0 for the first kind, and for the others -2, -3 and so on.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.travel import Floats
from solver.search.compiled import inline, new_record, record
from solver.search.network import Network, Nodes, Records

Genome = NDArray[np.int32]
ABSENT = -1

_VISIT = [
    ("leg", "f8"),  # distance to the next node; -inf when absent, so no insertion follows it
    ("travel", "f8"),  # duration of that leg
    ("site", "u4"),  # 0 at a route's start and end
    ("next_site", "u4"),
    ("previous", "u4"),
    ("next", "u4"),
    ("route", "i8"),
]
_ROUTE = [
    ("cost", "f8"),
    ("lateness", "f8"),
    ("overload", "f8"),
    ("customers", "i8"),
    ("kind", "i8"),  # of its vehicle
    ("start", "u4"),
    ("end", "u4"),
    ("touched", "?"),  # changed since the last commit
    ("unkept", "?"),  # changed since the plan was last kept
]
_STRETCH = ("duration", "lateness", "earliest", "latest")

# The earliest departure, and the latest arrival that makes the rest of the route no later.
PLAIN_VISIT = record([*_VISIT, ("departure", "f8"), ("latest", "f8")])
PLAIN_ROUTE = record([*_ROUTE, ("load", "f8")])
GENERAL_VISIT = record(
    [
        *_VISIT,
        ("place", "u4"),  # its site, also at a route's start and end
        ("next_place", "u4"),
        ("window", "i4"),
        ("best_window", "i4"),
        *((f"{field}_{side}", "f8") for side in ("to", "on") for field in _STRETCH),
    ]
)
GENERAL_ROUTE = record(
    [
        *_ROUTE,
        ("distance", "f8"),
        ("release", "f8"),
        ("strangers", "i8"),  # customers that its vehicle may not serve
        ("counted", "i8"),  # the kind whose vehicles in use it is among
    ]
)
STEP = record(
    [
        ("eagerness", "f8"),  # multiplies prizes, while optional stops are placed
        ("may_grow", "?"),  # an insertion may give its route a larger vehicle
    ]
)
STATE = record(
    [
        ("random", "u8"),
        ("cost", "f8"),  # these four are totals as of the last commit
        ("late_routes", "i8"),
        ("heavy_routes", "i8"),
        ("saved_vehicles", "i8"),
        ("vehicles", "i8"),
        ("fleet", "i8"),  # the most vehicles that may be used
        ("span", "i8"),  # routes from here on are empty
        ("fleet_first", "i8"),
        ("lateness_price", "f8"),
        ("overload_price", "f8"),
        ("prize_bonus", "f8"),  # the share by which prizes are overrated
        ("touched", "i8"),  # these five are the lengths of the plan's lists
        ("unkept", "i8"),
        ("pooled", "i8"),
        ("left_out", "i8"),
        ("seeds", "i8"),
        ("lost_priority", "i8"),  # what those left out add to the shortfall, beyond their number
        ("may_omit", "?"),  # customers that are not listed as left out
        ("kept_shortfall", "i8"),  # these three describe the kept genome
        ("kept_vehicles", "i8"),
        ("kept_cost", "f8"),  # inf while there is none
        ("left_out_unkept", "i8"),
        ("moves", "i8"),  # seen and improving, for the gain rate
        ("gains", "i8"),
    ]
)


class FleetUse(NamedTuple):
    in_use: NDArray[np.int64]  # vehicles, by kind
    peaks: Floats  # of load: see `general/loads.py`
    step: Records


class Plan(NamedTuple):
    state: Records
    visits: Records
    routes: Records
    saved_visits: Records  # as of the last commit
    saved_routes: Records
    touched: Nodes  # routes
    unkept: Nodes  # routes
    gaps: Nodes  # per touched route, the node after which a string was cut
    pool: Nodes  # customers waiting to be inserted
    keys: Floats  # their sort keys
    left_out: Nodes  # customers in no route
    seeds: Nodes  # customers around which annealing works
    scratch: Genome  # two rows
    kept: Genome  # the feasible plan that an operator returns
    fleet: Any  # a `FleetUse`, unless the problem is plain


def new_plan(network: Network, seed: int, *, fleet_first: bool) -> Plan:
    stops, fleet, use = len(network.nearest), network.fleet, None
    visits = np.zeros(3 * stops, GENERAL_VISIT if fleet else PLAIN_VISIT)
    routes = np.zeros(stops, GENERAL_ROUTE if fleet else PLAIN_ROUTE)
    visits["site"][:stops] = np.arange(stops)
    if fleet:
        visits["place"] = visits["site"]
        peaks = np.zeros((len(visits), fleet.capacity.shape[1], 2))
        use = FleetUse(np.zeros(len(fleet.kinds) + 1, np.int64), peaks, new_record(STEP))
        use.step.eagerness = 1
    routes["start"] = stops + 2 * np.arange(stops)
    routes["end"] = routes["start"] + 1
    state = new_record(STATE)
    state.random, state.fleet_first = seed, fleet_first
    state.may_omit = bool(fleet and fleet.may_omit)

    def nodes() -> Nodes:
        return np.zeros(stops, np.uint32)

    return Plan(
        state,
        visits,
        routes,
        visits.copy(),
        routes.copy(),
        touched=nodes(),
        unkept=nodes(),
        gaps=nodes(),
        pool=nodes(),
        keys=np.zeros(stops),
        left_out=nodes(),
        seeds=nodes(),
        scratch=np.zeros((2, stops), np.int32),
        kept=np.full(stops, ABSENT, np.int32),
        fleet=use,
    )


@inline
def last_gene(kind: int) -> int:
    return -1 - kind if kind else 0


@inline
def kind_in(gene: int) -> int:
    return -1 - gene if gene else 0


@inline
def shortfall(state: Records) -> int:
    return state.left_out + state.lost_priority
