"""The working plan that operators change in place: its layout, and how to make one.

Routes are linked lists of nodes. Node `c` is customer `c`; each route also has a node for
leaving the depot and one for coming back. Outside the kernels a plan is a *genome*: an array
that gives each customer's successor, or `ABSENT` for one in no route. A route's last customer has
the kind of its vehicle instead: 0 for the first kind, and for the others -2, -3 and so on. The
high bits of a successor say where the vehicle reloads on the way there, and those of a kind, where
it does on the way to its first customer.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.measures.travel import Floats
from solver.search.compiled import inline, new_record, record
from solver.search.network import Fleet, Network, Nodes, Records
from solver.search.references import by_reference

Genome = NDArray[np.int32]
ABSENT = -1
NODE_BITS = 20
SPARE_CALLS = 12  # per stop, so that an epoch is long: see `rich/calls.py`
MOST_SPARE_CALLS = 50_000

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
_PLACES = [("place", "u4"), ("next_place", "u4")]  # sites, also at a route's start and end
_STRETCH = ("duration", "lateness", "earliest", "latest")

# The earliest departure, and the latest arrival that makes the rest of the route no later.
PLAIN_VISIT = record([*_VISIT, ("departure", "f8"), ("latest", "f8")])
PLAIN_ROUTE = record([*_ROUTE, ("load", "f8")])
GENERAL_VISIT = record(
    [
        *_VISIT,
        *_PLACES,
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
RICH_VISIT = record(
    [
        *_VISIT,
        *_PLACES,
        ("departure", "f8"),
        ("latest", "f8"),
        ("trip", "i8"),  # marks a shipment's end while its partner is sought
        ("reload", "i4"),  # on the leg to the next node
        ("shipments", "i4"),  # aboard on that leg
    ]
)
RICH_ROUTE = record(
    [
        *_ROUTE,
        *((field, "f8") for field in ("distance", "driving", "duration", "busy")),
        *((field, "i8") for field in ("counted", "trips", "first", "last", "epoch", "search")),
    ]
)
CALL = record(
    [
        *((field, "i8") for field in ("site", "node", "reload")),
        *((field, "f8") for field in ("cost", "distance", "travel")),  # of the leg to it
        *((field, "f8") for field in ("stay", "setup", "ready", "due", "release")),
        ("first_window", "i4"),
        ("last_window", "i4"),
        ("elapsed", "f8"),  # from its trip's start to its departure, without waiting
        ("departure", "f8"),
        ("latest", "f8"),  # arrival
        ("bid", "f8"),  # the least that a delivery costs just after it
        ("least_bid", "f8"),  # from there on
    ]
)
STEP = record(
    [
        ("eagerness", "f8"),  # multiplies prizes, while optional stops are placed
        ("may_grow", "?"),  # an insertion may give its route a larger vehicle
        ("trusts", "?"),  # estimates, while it searches a rich plan for a place
        *((counter, "i8") for counter in ("top", "epoch", "trip", "search")),  # of a rich plan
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
        ("merit_share", "f8"),  # of steps, in which the pool is ordered by merit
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


@by_reference
class RichUse(NamedTuple):
    calls: Records
    labels: Floats  # see `rich/timing.py`
    trial: Records  # the totals of a route that is only tried


@by_reference
class FleetUse(NamedTuple):
    in_use: NDArray[np.int64]  # vehicles, by kind
    peaks: Floats  # of load: see `general/loads.py` and `rich/loads.py`
    step: Records
    rich: Any = None  # a `RichUse`, if the problem is rich


@by_reference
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
    stops, fleet = len(network.nearest), network.fleet
    rich = fleet and fleet.rich
    count = stops + bool(rich)  # of routes. A rich plan has one more, for trials
    visits = np.zeros(
        stops + 2 * count, RICH_VISIT if rich else GENERAL_VISIT if fleet else PLAIN_VISIT
    )
    routes = np.zeros(count, RICH_ROUTE if rich else GENERAL_ROUTE if fleet else PLAIN_ROUTE)
    visits["site"][:stops] = np.arange(stops)
    if fleet:
        visits["place"] = visits["site"]
    routes["start"] = stops + 2 * np.arange(count)
    routes["end"] = routes["start"] + 1
    state = new_record(STATE)
    state.random, state.fleet_first = seed, fleet_first
    state.may_omit = bool(fleet and (fleet.may_omit or (rich and rich.has_shipments)))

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
        fleet=_new_use(fleet, stops) if fleet else None,
    )


def _new_use(fleet: Fleet, stops: int) -> FleetUse:
    in_use, step = np.zeros(len(fleet.kinds) + 1, np.int64), new_record(STEP)
    step.eagerness, dimensions = 1, fleet.capacity.shape[1]
    if not fleet.rich:
        return FleetUse(in_use, np.zeros((3 * stops, dimensions, 2)), step)
    calls = np.zeros(6 * (stops + 1) + min(SPARE_CALLS * stops, MOST_SPARE_CALLS), CALL)
    labels = np.zeros((2, fleet.rich.terms["breaks"].max() + 1, 3))
    rich = RichUse(calls, labels, new_record(RICH_ROUTE))
    return FleetUse(in_use, np.zeros((len(calls), dimensions, 3)), step, rich)


@inline
def node_in(packed: int) -> int:
    """Of a gene above 0, or of a place."""
    return packed & (1 << NODE_BITS) - 1


@inline
def last_gene(kind: int) -> int:
    return -1 - kind if kind else 0


@inline
def kind_in(gene: int) -> int:
    return node_in(-1 - gene) if gene else 0


@inline
def shortfall(state: Records) -> int:
    return state.left_out + state.lost_priority


@inline
def mark_absent(plan: Plan, customer: int) -> None:
    visit = plan.visits[customer]
    visit.route, visit.leg = ABSENT, -np.inf
    visit.previous = visit.next = visit.next_site = customer


@inline
def add_to_pool(plan: Plan, customer: int) -> None:
    plan.pool[plan.state.pooled] = customer
    plan.state.pooled += 1


@inline
def is_pooled(plan: Plan, customer: int) -> bool:
    slot = 0
    while slot < plan.state.pooled and plan.pool[slot] != customer:
        slot += 1
    return slot < plan.state.pooled
