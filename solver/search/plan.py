"""The working plan that operators change in place: its layout, and how to make one.

Routes are linked lists of nodes. Node `c` is customer `c`; each route also has a node for
leaving the depot and one for coming back. Outside the kernels a plan is a *genome*: an array
that gives each customer's successor, 0 for the depot and `ABSENT` for one in no route.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.travel import Floats
from solver.search.compiled import new_record, record
from solver.search.network import Network, Nodes, Records

Genome = NDArray[np.int32]
ABSENT = -1

VISIT = record(
    [
        ("leg", "f8"),  # distance to the next node; -inf when absent, so no insertion follows it
        ("travel", "f8"),  # duration of that leg
        ("departure", "f8"),  # earliest
        ("latest", "f8"),  # latest arrival that makes the rest of the route no later
        ("site", "u4"),
        ("next_site", "u4"),
        ("previous", "u4"),
        ("next", "u4"),
        ("route", "i8"),
    ]
)
ROUTE = record(
    [
        ("distance", "f8"),
        ("lateness", "f8"),
        ("load", "f8"),
        ("customers", "i8"),
        ("start", "u4"),
        ("end", "u4"),
        ("touched", "?"),  # changed since the last commit
        ("unkept", "?"),  # changed since the plan was last kept
    ]
)
STATE = record(
    [
        ("random", "u8"),
        ("distance", "f8"),  # these four are totals as of the last commit
        ("late_routes", "i8"),
        ("heavy_routes", "i8"),
        ("saved_vehicles", "i8"),
        ("vehicles", "i8"),
        ("fleet", "i8"),  # the most vehicles that may be used
        ("span", "i8"),  # routes from here on are empty
        ("fleet_first", "i8"),
        ("lateness_price", "f8"),
        ("overload_price", "f8"),
        ("touched", "i8"),  # these five are the lengths of the plan's lists
        ("unkept", "i8"),
        ("pooled", "i8"),
        ("left_out", "i8"),
        ("seeds", "i8"),
        ("kept_left_out", "i8"),  # these three describe the kept genome
        ("kept_vehicles", "i8"),
        ("kept_distance", "f8"),  # inf while there is none
        ("left_out_unkept", "i8"),
        ("moves", "i8"),  # seen and improving, for the gain rate
        ("gains", "i8"),
    ]
)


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


def new_plan(network: Network, seed: int, *, fleet_first: bool) -> Plan:
    stops = len(network.sites)
    visits, routes = np.zeros(3 * stops, VISIT), np.zeros(stops, ROUTE)
    visits["site"][:stops] = np.arange(stops)
    routes["start"] = stops + 2 * np.arange(stops)
    routes["end"] = routes["start"] + 1
    state = new_record(STATE)
    state.random, state.fleet_first = seed, fleet_first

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
    )
