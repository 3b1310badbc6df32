"""The inner parts of a search, set up for a problem."""

import numpy as np

from solver.config import load_config
from solver.fuzzy.variables import EFFORTS
from solver.genetic.budget import Budget
from solver.genetic.default.context import SearchContext
from solver.genetic.individual import kept_individual
from solver.genetic.population import Population
from solver.genetic.problem_data import build_problem_data
from solver.model.diagnosis.reachability import find_reach
from solver.search.construction import complete

STEADY = dict.fromkeys(EFFORTS, 0) | {"heat": 0.5, "removal_size": 0.5}


def context_of(problem, objective, seed=1):
    data, config = (
        build_problem_data(problem, find_reach(problem), objective),
        load_config("default"),
    )
    population = Population(data, config.population)
    return SearchContext(data, config.operators, population, Budget(1), np.random.default_rng(seed))


def completed(context, routes):
    plan, data = context.new_plan(), context.data
    complete(data.network, plan, data.genome(routes), data.max_vehicles)
    return kept_individual(plan)
