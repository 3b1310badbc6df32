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

from solver.compiler.kernels import by_reference, inline, new_record, record
from solver.model.measures.travel import Floats
from solver.search.network import LOAD, TIMED, Network, Nodes, Records

Genome = NDArray[np.int32]
ABSENT = -1
NODE_BITS = 20

# A place is the node to follow, or one of these. Lower ones are new routes of further kinds.
NOWHERE, NEW_ROUTE = 0, -1
Offer = tuple[float, int]  # a cost and a place

BEFORE, AFTER = 0, 1  # the sides of a call, in a general plan's labels and loads
OUTSIDE = 0  # the call before a route's start, and after its end
ARRIVALS, DETOUR, CARRYING = -1, -2, -3  # rows of labels that belong to no call

_VISIT = [
    ("leg", "f8"),  # cost to the next node; -inf when absent, so no insertion follows it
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
    ("stale", "?"),  # its genes in `kept` are out of date
]

# The earliest departure, and the latest arrival that makes the rest of the route no later.
PLAIN_VISIT = record([*_VISIT, ("departure", "f8"), ("latest", "f8")])
PLAIN_ROUTE = record([*_ROUTE, ("load", "f8")])
GENERAL_VISIT = record(
    [
        *_VISIT,  # here a leg leads to the next call: see `general/calls.py`
        ("rate", "f8"),  # times the shared distance, what a detour costs; 0 if it is not so simple
        ("place", "u4"),  # its site, even if it is no customer
        ("next_place", "u4"),
        ("kind", "i4"),  # for which its leg is priced
        ("trip", "u4"),  # this and the next two are calls: the trip's first,
        ("onward", "u4"),  # the next
        ("back", "u4"),  # and the one before
        ("reload", "i4"),  # on the way to the next node
        ("shipments", "i4"),  # aboard on that way
        ("distance", "f8"),  # of its leg
        ("setup", "f8"),  # at the end of its leg
        ("stay", "f8"),  # its own set-up and service
        *TIMED,
    ]
)
GENERAL_ROUTE = record(
    [
        *_ROUTE,
        ("running_cost", "f8"),  # of its legs and stays
        ("distance", "f8"),
        ("driving", "f8"),
        ("warp", "f8"),
        ("duration", "f8"),
        ("begin", "f8"),  # these two are of a simulated route
        ("stays", "f8"),
        ("work_cost", "f8"),  # a part of its cost: see `general/workloads.py`
        ("work_share", "f8"),
        ("whole_day", "f8"),  # these two include what its vehicle has behind it
        ("all_stops", "i8"),
        ("trips", "i8"),
        ("incompatible", "i8"),  # customers that its vehicle may not serve
        ("surcharged_in", "i8"),  # the last search for a place that found its `surcharge`
        ("surcharge", "f8"),
        ("counted", "i8"),  # the kind whose vehicles in use it is among
    ]
)
LABEL = record([(field, "f8") for field in ("warp", "busy", "end", "latest")])
# For simulated routes. What traffic and recurring breaks add is of the leg from the call.
TIMES = record([(field, "f8") for field in ("start", "wait", "slowed", "rested")])
TRAIL = record(
    [*((name, "f8") for name in ("arrival", "start", "driven", "rested")), ("before", "i8")]
)
_TRENDS = "clock", "penalty", "driven", "ahead", "left_0", "left_1", "left_2"
WAY = record(
    [*((name, "c16") for name in _TRENDS), ("warp", "f8"), ("rested", "f8"), ("trail", "i8")]
)
WIDEST_FRONT = 24
NOTE = record(
    [
        ("open_on", "i8"),  # the stamp of the trip on which a shipment's end lacks its partner
        ("swept_in", "i8"),  # the last search that tried a pickup after it
        ("bounded_in", "i8"),  # and the last that found the `least` cost of a delivery there
        ("least", "f8"),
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
        ("max_vehicles", "i8"),
        ("customers", "i8"),  # that are its concern: in a `Part`, not all
        ("span", "i8"),  # routes from here on are empty
        ("fleet_first", "i8"),
        ("uses_all", "?"),  # or the reverse: the more vehicles, the better
        ("lateness_price", "f8"),
        ("overload_price", "f8"),
        ("prize_bonus", "f8"),  # the share by which prizes are overrated
        ("eagerness", "f8"),  # multiplies prizes, while optional stops are placed
        ("may_grow", "?"),  # an insertion may give its route a larger vehicle
        ("search", "i8"),  # counts the searches for a place
        ("stamp", "i8"),  # and the trips whose shipments were checked
        ("merit_share", "f8"),  # of steps, in which the pool is ordered by merit
        ("touched", "i8"),  # these five are the lengths of the plan's lists
        ("stale", "i8"),
        ("pooled", "i8"),
        ("left_out", "i8"),
        ("seeds", "i8"),
        ("lost_priority", "i8"),  # what those left out add to the shortfall, beyond their number
        ("kept_shortfall", "i8"),  # these four describe the kept genome
        ("kept_vehicles", "i8"),
        ("kept_cost", "f8"),  # inf while there is none
        ("kept_score", "f8"),  # by which it ranks. Unless workloads count, that is its cost
        ("has_dropped", "?"),  # a customer, since then
        ("moves", "i8"),  # seen and improving, for the gain rate
        ("gains", "i8"),
        ("room", "f8"),  # see `general/trends.py`
        ("trail", "i8"),  # its last entry
    ]
)


@by_reference
class Plan(NamedTuple):
    state: Records
    visits: Records
    routes: Records
    saved_visits: Records  # as of the last commit
    saved_routes: Records
    touched: Nodes  # routes
    stale: Nodes  # routes
    gaps: Nodes  # per touched route, the node after which a string was cut
    pool: Nodes  # customers waiting to be inserted
    keys: Floats  # their sort keys
    places: Nodes  # where one of them might go
    left_out: Nodes  # customers in no route
    seeds: Nodes  # customers around which annealing works
    scratch: Genome  # two rows
    kept: Genome  # the feasible plan that an operator returns
    # A plain problem has none of the rest.
    twins: int = 0  # added to a node, it gives the call of the reload that follows
    in_use: Any = None  # vehicles, by kind
    notes: Records = None  # by call, for shipments
    labels: Records = None  # by call, breaks taken and side: see `general/breaks.py`
    loads: Records = None  # by call, dimension and side: see `general/loads.py`
    saved_labels: Records = None
    saved_loads: Records = None
    workload: Records = None
    timetable: Records = None  # by call: see `general/simulation.py`
    saved_timetable: Records = None
    fronts: Records = None  # these three are for `general/rests.py`
    front_sizes: Any = None
    trail: Records = None  # a ring of the calls that ways have made


def new_plan(network: Network, seed: int, *, fleet_first: bool) -> Plan:
    stops, rules = len(network.nearest), network.rules
    count = min(stops, network.vehicles + 1) + 1  # of routes. The last is for trials
    twins = stops + 2 * count
    calls = 2 * twins if rules and rules.reloads.any() else twins
    visits = np.zeros(calls, GENERAL_VISIT if rules else PLAIN_VISIT)
    routes = np.zeros(count, GENERAL_ROUTE if rules else PLAIN_ROUTE)
    visits["site"][:stops] = np.arange(stops)
    if rules:
        visits["place"] = visits["site"]
        for field, _ in TIMED:
            visits[field][:stops] = rules.points[field][:stops]
    routes["start"] = stops + 2 * np.arange(count)
    routes["end"] = routes["start"] + 1
    state = new_record(STATE)
    state.random, state.fleet_first, state.eagerness, state.search = seed, fleet_first, 1, 1

    def nodes() -> Nodes:
        return np.zeros(stops, np.uint32)

    plan = Plan(
        state,
        visits,
        routes,
        visits.copy(),
        routes.copy(),
        touched=nodes(),
        stale=nodes(),
        gaps=nodes(),
        pool=nodes(),
        keys=np.zeros(stops),
        places=np.zeros(3 * count + 2 * network.nearest.shape[1], np.uint32),
        left_out=nodes(),
        seeds=nodes(),
        scratch=np.zeros((2, stops), np.int32),
        kept=np.full(stops, ABSENT, np.int32),
    )
    if not rules:
        return plan
    state.uses_all = rules.workload["bonus"] > 0
    breaks, simulated = rules.kinds["breaks"].max(), calls * rules.kinds["is_simulated"].any()
    labels = np.zeros((calls - CARRYING, breaks + 1, 2), LABEL)
    loads = np.zeros((calls, rules.capacity.shape[1], 2), LOAD)
    return plan._replace(
        twins=twins,
        in_use=np.zeros(len(rules.kinds) + 1, np.int64),
        notes=np.zeros(calls, NOTE),
        labels=labels,
        loads=loads,
        saved_labels=labels.copy(),
        saved_loads=loads.copy(),
        workload=rules.workload.copy(),
        timetable=np.zeros(simulated, TIMES),
        saved_timetable=np.zeros(simulated, TIMES),
        fronts=np.zeros((breaks + 3, WIDEST_FRONT), WAY),
        front_sizes=np.zeros(breaks + 3, np.int64),
        trail=np.zeros(WIDEST_FRONT * simulated, TRAIL),
    )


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
