"""Even work, and the shortest longest route.

Neither is a sum over routes, as steps need. So each route pays a steep, convex price for its work,
which is set anew between batches of steps: at the power mean of all routes, a unit of work costs
its weight. The plan that is kept is the best by its true `score`.
"""

from solver.compiler.kernels import inline, routine
from solver.model.definition.balance import POWER
from solver.search.network import Network, Records
from solver.search.plan import Plan

STEEPEST = 7.0  # the logarithm of the most that a unit of work may cost, against its weight
LONGEST_WEIGHT = 3.0  # against all other costs together
SOFTNESS = (
    1.0  # temperatures. A route that is so much shorter than the longest pays a third as much
)
HIGHEST_POWER = 1024
AFTER_LONGEST = 1e-6  # the weight of cost in a score, which only breaks ties


@inline
def cost_of_day(workload: Records, kind: Records, duration: float) -> float:
    cost, duration = 0.0, kind.earlier_time + duration
    if workload.time_weight:
        cost += workload.time_weight * _convex(
            duration, workload.mean_work * kind.work_share, POWER
        )
    if workload.day_weight:
        cost += workload.day_weight * _convex(duration, workload.mean_day, workload.day_power)
    return cost


@inline
def cost_of_stops(workload: Records, kind: Records, stops: int) -> float:
    """A vehicle that should work earns a bonus for its first."""
    cost = -workload.bonus if stops else 0.0
    if workload.stops_weight:
        cost += workload.stops_weight * _convex(
            float(stops and kind.earlier_stops + stops), workload.mean_work * kind.work_share, POWER
        )
    return cost


@routine
def reprice(network: Network, plan: Plan, temperature: float) -> float:
    """For the committed plan. Returns the factor by which these prices make all steps dearer."""
    state, workload, change = plan.state, plan.workload, 0.0
    if not workload.counts:
        return 1.0
    heat = 1 + workload.time_weight * network.pace
    workload.mean_work = _power_mean(plan, workload.stops_weight > 0, True, POWER)[0]
    if workload.longest_weight and state.vehicles:
        days = _power_mean(plan, False, False, workload.day_power)[0] * state.vehicles
        usual = max(1 / network.pace, _plain_cost(plan) / days) if days else 1 / network.pace
        workload.day_weight = LONGEST_WEIGHT * workload.insistence * usual
        heat += workload.day_weight * network.pace
        if temperature:
            softness, workload.day_power = SOFTNESS * temperature * network.pace, POWER
            while workload.day_power < min(days / state.vehicles / softness, HIGHEST_POWER):
                workload.day_power *= 2
        workload.mean_day = _power_mean(plan, False, False, workload.day_power)[0]
    for index in range(state.span):
        route, saved = plan.routes[index], plan.saved_routes[index]
        if route.customers:
            kind, earlier = network.rules.kinds[route.kind], route.work_cost
            route.work_cost = cost_of_day(workload, kind, route.duration)
            route.work_cost += cost_of_stops(workload, kind, route.customers)
            route.cost += route.work_cost - earlier
            saved.cost, saved.work_cost = route.cost, route.work_cost
            change += route.work_cost - earlier
    state.cost, state.kept_cost = state.cost + change, state.kept_cost + change
    return heat


@routine
def score(plan: Plan) -> float:
    """Of the committed plan."""
    workload = plan.workload
    if not workload.counts:
        return plan.state.cost
    mean, shares = _power_mean(plan, workload.stops_weight > 0, True, POWER)
    cost = _plain_cost(plan) + (workload.time_weight + workload.stops_weight) * mean * shares
    if not workload.longest_weight:
        return cost
    longest = 0.0
    for index in range(plan.state.span):
        longest = max(longest, plan.routes[index].whole_day * (plan.routes[index].customers > 0))
    return workload.longest_weight * longest + AFTER_LONGEST * cost


@inline
def _plain_cost(plan: Plan) -> float:
    cost = plan.state.cost
    for index in range(plan.state.span):
        cost -= plan.routes[index].work_cost
    return cost


@routine
def _power_mean(plan: Plan, of_stops: bool, by_share: bool, power: int) -> tuple[float, float]:
    """Over the vehicles in use. Also returns the sum of their shares."""
    most = total = shares = 0.0
    for index in range(plan.state.span):
        route = plan.routes[index]
        share = route.work_share if by_share else 1.0
        if route.customers:
            level = (route.all_stops if of_stops else route.whole_day) / share
            if level > most:
                total, most = total * _raised(most / level, power), level
            total += share * _raised(level / most, power) if most else 0.0
            shares += share
    return most * (total / shares) ** (1 / power) if shares else 0.0, shares


@inline
def _convex(work: float, mean: float, power: int) -> float:
    """Its slope is 1 at the mean. Far above that it goes on straight, so as not to overflow."""
    if not mean:
        return 0.0
    level = min(work / mean, 1 + STEEPEST / power)
    raised = _raised(level, power)
    return raised * (mean / power + (work - level * mean) / max(level, 1.0))


@inline
def _raised(level: float, power: int) -> float:
    """To a power of two. One that is negligible is 0, since tiny numbers are slow."""
    while power > 1:
        level, power = level * level if level > 1e-30 else 0.0, power // 2
    return level
