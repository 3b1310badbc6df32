"""The network of a few customers and vehicles, cut out of a larger one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.definition.problem import Problem
from solver.search.neighbours import find_neighbours
from solver.search.network import Network, Rules, distances_between
from solver.search.tables.kinds import link_sizes

Indices = NDArray[np.intp]


def restricted(whole: Network, customers: Indices, counts: Indices) -> Network:
    """`customers` begin with the depot, and keep groups and shipments whole.

    `counts` are the vehicles by kind. Kinds of which there are none are left out.
    """
    sites = np.append(customers, _other_depots(whole.rules, counts)) if whole.rules else customers
    numbers = np.zeros(len(whole.sites) + 1, np.intp)  # the last stands for an open end
    numbers[sites], numbers[-1] = np.arange(len(sites)), len(sites)
    distance, facts = distances_between(whole, sites[:, None], sites), whole.sites[sites]
    duration = (
        whole.duration[sites[:, None], sites] if len(whole.duration) else distance * whole.pace
    )
    times = {field: facts[field] for field in ("ready", "due", "service")}
    times["ready"] = np.minimum(times["ready"], times["due"])
    if whole.rules and whole.rules.has_lateness:
        points = whole.rules.points[sites]
        times |= {"late_cost": points["late_cost"], "max_late": points["deadline"] - points["due"]}
    orders = whole.orders[customers]
    for field in ("mate", "partner", "lead"):
        orders[field] = numbers[orders[field]]
    outline = Problem(distance=distance, duration=duration, **times)
    nearest, before, after, spacing = find_neighbours(outline, orders["partner"])
    return whole._replace(
        sites=facts,
        orders=orders,
        distance=distance,
        duration=duration,
        distance_in=distance.T.copy(),
        duration_in=duration.T.copy(),
        nearest=nearest,
        before=before,
        after=after,
        spacing=spacing,
        vehicles=int(counts.sum()),
        rules=whole.rules and _restricted_fleet(whole.rules, customers, sites, numbers, counts),
    )


def _other_depots(rules: Rules, counts: Indices) -> Indices:
    kinds = rules.kinds[counts > 0]
    reloads = rules.reload_sites[rules.reloads[counts > 0].ravel()]
    used = np.concatenate([kinds["start"], kinds["end"], reloads]).astype(np.intp)
    return np.setdiff1d(used, [0, rules.nowhere])


def _restricted_fleet(
    whole: Rules, customers: Indices, sites: Indices, numbers: Indices, counts: Indices
) -> Rules:
    def cut(matrices: Any) -> Any:
        return (
            np.ascontiguousarray(matrices[:, sites[:, None], sites]) if len(matrices) else matrices
        )

    chosen, points = np.flatnonzero(counts), np.append(sites, whole.nowhere)
    kinds, classes = whole.kinds[chosen], whole.leg_classes
    kinds["count"] = counts[chosen]
    kinds["start"], kinds["end"] = numbers[kinds["start"]], numbers[kinds["end"]]
    rules = whole._replace(
        kinds=kinds,
        points=whole.points[points],
        stays=whole.stays.take(points, axis=1),
        goods=whole.goods[customers],
        capacity=whole.capacity[chosen],
        initial_loads=whole.initial_loads[chosen],
        may_serve=whole.may_serve[customers[:, None], chosen],
        reloads=whole.reloads[chosen],
        reload_sites=numbers[whole.reload_sites],
        distances=cut(whole.distances),
        durations=cut(whole.durations),
        tolls=cut(whole.tolls),
        leg_classes=classes[points[:, None], points] if len(classes) else classes,
        nowhere=len(sites),
    )
    link_sizes(rules)
    return rules
