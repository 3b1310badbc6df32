import operator
from functools import reduce

import numpy as np
import pytest
import skfuzzy
from skfuzzy import control

import islands
from solver.config import PRESETS, load_config
from solver.fuzzy.coordinators import EffortCoordinator, FuzzyCoordinator
from solver.fuzzy.variables import COORDINATORS, RATE_COORDINATORS, Observation, Rates
from solver.genetic.budget import Budget
from solver.genetic.evolution import Evolution
from solver.genetic.problem_data import build_problem_data
from solver.model.diagnosis.reachability import find_reach


@pytest.fixture(params=PRESETS)
def config(request):
    return load_config(request.param)


def oracle(config, coordinator, values):
    def variable(kind, name):
        terms = config.sets[name]
        made = kind(np.union1d(np.linspace(0, 1, 201), list(terms.values())), name)
        for term, corners in terms.items():
            made[term] = skfuzzy.trapmf(made.universe, corners)
        return made

    inputs, outputs = COORDINATORS[coordinator]
    known = {name: variable(control.Antecedent, name) for name in inputs}
    known |= {name: variable(control.Consequent, name) for name in outputs}
    rules = [
        control.Rule(
            reduce(operator.and_, (known[name][term] for name, term in rule.conditions.items())),
            [known[name][term] for name, term in rule.conclusions.items()],
        )
        for rule in config.rules[coordinator]
    ]
    simulation = control.ControlSystemSimulation(control.ControlSystem(rules))
    simulation.inputs({name: values[name] for name in inputs})
    simulation.compute()
    return dict(simulation.output)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_inference_agrees_with_skfuzzy_control(config):
    coordinator, random = FuzzyCoordinator(config.sets, config.rules), np.random.default_rng(1)
    for _ in range(12):
        inner = [
            sorted(set().union(*config.sets[name].values()) - {0, 1})
            for name in Observation._fields
        ]
        seen = Observation(*(random.uniform(0.99 * min(c), min(1.01 * max(c), 1)) for c in inner))
        phase, rates = coordinator.decide(seen)
        values = seen._asdict() | {"phase": phase} | rates._asdict()
        for name in RATE_COORDINATORS:
            for output, expected in oracle(config, name, values).items():
                assert values[output] == pytest.approx(expected, abs=0.005)


def decide(config, **terms):
    """With each named input at the heart of a term, and the others at their first."""
    chosen = [
        config.sets[name][terms.get(name, next(iter(config.sets[name])))]
        for name in Observation._fields
    ]
    seen = Observation(*((corners[1] + corners[2]) / 2 for corners in chosen))
    return FuzzyCoordinator(config.sets, config.rules).decide(seen)


@pytest.mark.parametrize("diversity", ["small", "medium", "large"])
def test_the_papers_behaviour_rules(config, diversity):
    assert decide(config, gain="low", diversity=diversity)[0] < 0.25
    assert decide(config, gain="high", diversity=diversity)[0] > 0.75
    medium = decide(config, gain="medium", diversity=diversity)[0]
    assert medium < 0.25 if diversity == "small" else medium > 0.75


@pytest.mark.parametrize("closeness", ["far", "near", "level"])
def test_intensifying_raises_crossover_and_search_and_lowers_mutation(config, closeness):
    diversifying, intensifying = (
        decide(config, gain=g, closeness=closeness)[1] for g in ("low", "high")
    )
    assert intensifying.crossover_rate > diversifying.crossover_rate + 0.2
    assert intensifying.search_rate > diversifying.search_rate + 0.2
    assert intensifying.mutation_rate < diversifying.mutation_rate - 0.2


def test_closeness_decides_the_intermediate_phase(config):
    coordinator = FuzzyCoordinator(config.sets, config.rules)
    between = sum(config.sets["gain"]["low"][2:]) / 2
    (phase, far), (_, level) = (coordinator.decide(Observation(between, 1, c, 0)) for c in (0.5, 1))
    assert phase == pytest.approx(0.5, abs=0.02)
    assert far.crossover_rate > level.crossover_rate + 0.2
    assert far.mutation_rate < level.mutation_rate - 0.2


def test_many_small_routes_favour_the_fleet_and_few_favour_distance(config):
    many, few = (decide(config, gain="high", small_routes=term)[1] for term in ("many", "few"))
    assert many.fleet_rate > many.distance_rate
    assert few.distance_rate > few.fleet_rate


def test_the_fixed_rates_are_the_papers(config):
    problem = islands.Problem(coordinates=[(at, at % 3) for at in range(20)])
    data = build_problem_data(problem, find_reach(problem), "fleet")
    evolution = Evolution(data, config, Budget(2), np.random.default_rng(1), fuzzy=False)
    evolution.step()
    assert (evolution.phase, evolution.rates) == (0.5, Rates(0.9, 0.1, 0.25, 0.5, 0.5))


def effort(held=(), config="default", **situation):
    config = load_config(config)
    rest = dict.fromkeys(config.sets, 0) | {"fertility": 1, "survival": 1}
    return EffortCoordinator(config.sets, config.rules, dict(held)).decide(rest | situation)


def test_breeding_grows_with_a_run_unless_one_plan_has_all_of_it():
    shares = [effort(maturity=maturity)["breeding_share"] for maturity in np.linspace(0, 1, 11)]
    assert shares == sorted(shares) and (shares[0], shares[-1]) == pytest.approx((0.1, 0.65))
    assert effort(maturity=0.8, depth=1)["breeding_share"] < 0.03


def test_crossover_that_thins_the_population_waits_for_the_second_half():
    shares = [effort(survival=0.5, maturity=at)["breeding_share"] for at in (0.2, 0.5, 1)]
    assert shares == pytest.approx([0.02, 0.02, 0.65], abs=0.01)


def test_a_population_gives_steps_to_subproblems_only_while_they_gain_most():
    shares = [effort(maturity=1, subproblem_yield=it)["subproblem_share"] for it in (0.1, 0.9)]
    assert shares == pytest.approx([0.02, 0.8], abs=0.01)


def test_the_fleet_comes_first_until_it_stalls_far_from_its_goal_or_time_runs_out():
    situations = [{}, {"fleet_stall": 1}, {"fleet_stall": 1, "fleet_shortfall": 1}, {"progress": 1}]
    priorities = [effort(**situation)["fleet_priority"] for situation in situations]
    assert priorities == pytest.approx([0.97, 0.75, 0.17, 0.02], abs=0.01)
    assert effort({"fleet_priority": 0.3}) == effort() | {"fleet_priority": 0.3}


def test_barren_crossover_gives_way_to_longer_cycles():
    barren, fertile = (effort(fertility=fertility, maturity=1) for fertility in (0.3, 0.7))
    assert (barren["breeding_share"], fertile["breeding_share"]) == pytest.approx((0.1, 0.65))
    assert barren["cycle_length"] > 0.6 and fertile["cycle_length"] < 0.03


def test_heat_falls_with_churn_and_removals_grow_with_repeats():
    readings = np.linspace(0, 1, 21)
    heats = [round(effort(churn=churn)["heat"], 6) for churn in readings]
    sizes = [round(effort(repeats=repeats)["removal_size"], 6) for repeats in readings]
    assert heats == sorted(heats, reverse=True) and heats[0] > 0.5 > heats[-1]
    assert sizes == sorted(sizes) and sizes[0] < 0.5 < sizes[-1]


def test_faults_are_tolerated_in_a_deep_cycle_under_strain():
    cases = [{"strain": 0.6, "depth": 1}, {"strain": 0.3, "depth": 1}, {"strain": 0.6}]
    shares = [effort(**case)["tolerance"] for case in cases]
    assert shares == pytest.approx([0.5, 0.02, 0.02], abs=0.01)


def test_only_a_plan_that_hardly_moves_is_given_up_for_short_cycles():
    assert (
        effort(churn=0.15)["restart_chance"] > 0.95 and effort(churn=0.4)["restart_chance"] < 0.02
    )


def test_a_stalled_fleet_search_gets_the_steps_once_distance_has_settled():
    stalled = {"fleet_stall": 1, "fleet_shortfall": 1, "progress": 0.6}
    assert effort(**stalled)["fleet_priority"] < 0.03
    assert effort(**stalled, convergence=1)["fleet_priority"] > 0.95


def test_a_rule_for_effort_may_read_any_observation(write):
    clock = write(
        '[rules]\nheating = ["if progress is early or midway then heat is high",'
        '"if progress is late or final or closing then heat is low"]'
    )
    heats = [effort(config=clock, progress=progress)["heat"] for progress in (0, 1)]
    assert heats == pytest.approx([0.65, 0.2])
