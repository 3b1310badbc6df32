"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood, 2014), one stream per plan."""

import numpy as np

from solver.compiler.kernels import as_int, inline
from solver.search.network import Records
from solver.search.plan import Plan


@inline
def uniform(state: Records) -> float:
    """A number in [0, 1)."""
    state.random += np.uint64(0x9E3779B97F4A7C15)
    bits = state.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(as_int(bits >> np.uint64(11))) * 2.0**-53


@inline
def below(state: Records, count: int) -> int:
    """One of 0 to `count` - 1."""
    return int(uniform(state) * count)


@inline
def random_customer(plan: Plan, route: Records) -> int:
    node = as_int(route.start)
    for _ in range(1 + below(plan.state, route.customers)):
        node = as_int(plan.visits[node].next)
    return node
