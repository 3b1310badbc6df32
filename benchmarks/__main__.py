"""`python -m benchmarks`: run solvers side by side, and print what they found."""

import argparse
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import product
from pathlib import Path

import islands
from benchmarks.addresses import address_table
from benchmarks.forms import FORMS, request_of
from benchmarks.generator import generate, mixed_fleet_text, solomon_text
from benchmarks.measure import Record, Trial, key_of, measure, read_instance
from benchmarks.oversubscribed import oversubscribed_table
from benchmarks.peers import PEERS
from benchmarks.replay import replay_text
from benchmarks.requests import request_table
from benchmarks.roads import roads_table
from benchmarks.rules import RULE_TABLES, rule_table
from benchmarks.screen import screen_table
from benchmarks.service import service_tables
from benchmarks.tables import TABLES, peer_seeds
from benchmarks.town import write_town
from benchmarks.waiting import replanning_table, waiting_table
from islands.targets import files_of


def main() -> None:
    options = _parser().parse_args()
    try:
        options.action(options)
    except (islands.InputError, OSError) as error:
        print(f"benchmarks: error: {error}", file=sys.stderr)
        sys.exit(2)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    commands = parser.add_subparsers(required=True)
    run = commands.add_parser("run", help="add what a store lacks, and print its tables")
    run.add_argument("store", type=Path, help="a file of JSON lines")
    run.add_argument("targets", nargs="+", help="as for islands")
    run.add_argument(
        "--solver",
        action="append",
        help=f"{', '.join(PEERS)}, or islands with any options; repeat it (islands and pyvrp)",
    )
    run.add_argument("--seconds", type=float, nargs="+", default=[10.0])
    run.add_argument("--objective", choices=("fleet", "distance", "cost"), default="fleet")
    run.add_argument("--rounding", choices=("exact", "dimacs", "nearest"), default="exact")
    run.add_argument(
        "--forms",
        choices=FORMS,
        nargs="+",
        default=["file"],
        help="islands gets the file, a VROOM request for it, or that with a break",
    )
    run.add_argument("--ranks", type=int, default=1, help="a peer gets as many seeds instead")
    run.add_argument("--seeds", type=int, nargs="+", default=[1])
    run.add_argument("--cores", type=int, default=1, help="to keep busy at once")
    run.add_argument("--tables", choices=TABLES, nargs="+", default=["summary"])
    run.set_defaults(action=_run)
    request = commands.add_parser("request", help="print an instance as a VROOM request")
    request.add_argument("instance", type=Path)
    request.add_argument("--objective", choices=("fleet", "distance"), default="fleet")
    request.add_argument("--rounding", choices=("exact", "dimacs", "nearest"), default="exact")
    request.add_argument("--form", choices=FORMS[1:], default="request")
    request.set_defaults(action=_request)
    requests = commands.add_parser("requests", help="answer VROOM's requests beside VROOM")
    requests.add_argument("files", type=Path, nargs="+")
    requests.add_argument("--seed", type=int, default=1)
    requests.set_defaults(action=lambda options: print(request_table(options.files, options.seed)))
    rules = commands.add_parser("rules", help="lateness, even work and traffic, beside their peers")
    rules.add_argument("kind", choices=RULE_TABLES)
    rules.add_argument("targets", nargs="*", help="as for islands")
    rules.add_argument("--seconds", type=float, default=10.0)
    rules.add_argument("--seed", type=int, default=1)
    rules.set_defaults(action=lambda o: print(rule_table(o.kind, o.targets, o.seconds, o.seed)))
    roads = commands.add_parser("roads", help="time roads and pages in an invented town")
    roads.add_argument("stops", type=int)
    roads.set_defaults(action=lambda options: print(roads_table(options.stops)))
    town = commands.add_parser("town", help="write the invented town's extract")
    town.add_argument("extract", type=Path)
    town.set_defaults(action=lambda options: write_town(options.extract))
    addresses = commands.add_parser("addresses", help="find an extract's own addresses")
    addresses.add_argument("extract", type=Path)
    addresses.add_argument("--count", type=int, default=1_000)
    addresses.set_defaults(action=lambda given: print(address_table(given.extract, given.count)))
    replanning = commands.add_parser("replanning", help="time a plan's change for one new order")
    replanning.add_argument("--seed", type=int, default=1)
    replanning.set_defaults(action=lambda options: print(replanning_table(options.seed)))
    service = commands.add_parser("service", help="the service beside VROOM, and under load")
    service.add_argument("files", type=Path, nargs="*", help="VROOM's requests")
    service.add_argument("--count", type=int, default=1_000, help="of small requests")
    service.set_defaults(action=lambda given: print(service_tables(given.files, given.count)))
    screen = commands.add_parser("screen", help="time a drop on the planning screen, in Chromium")
    screen.add_argument("--stops", type=int, nargs="+", default=[500, 2_000])
    screen.set_defaults(action=lambda options: print(screen_table(options.stops)))
    waiting = commands.add_parser("waiting", help="time whole processes on invented days")
    waiting.add_argument("--seed", type=int, default=1)
    waiting.set_defaults(action=lambda options: print(waiting_table(options.seed)))
    full = commands.add_parser("oversubscribed", help="days on which not all fit, beside VROOM")
    full.add_argument("--days", type=int, nargs="+", default=range(100, 110), help="their seeds")
    full.add_argument("--seeds", type=int, nargs="+", default=range(1, 4))
    full.set_defaults(action=lambda given: print(oversubscribed_table(given.days, given.seeds)))
    replay = commands.add_parser("replay", help="print a config that repeats a trace's rates")
    replay.add_argument("trace", type=Path)
    replay.set_defaults(action=lambda options: print(replay_text(options.trace), end=""))
    table = commands.add_parser("table", help="print a store as Markdown")
    table.add_argument("store", type=Path)
    table.add_argument("kind", choices=TABLES, nargs="?", default="summary")
    table.add_argument("--also", type=Path, nargs="+", default=[], help="further stores")
    table.add_argument("--only", nargs="+", default=[""], help="instances whose names end so")
    table.set_defaults(action=_table)
    plot = commands.add_parser("plot", help="draw gap against time")
    plot.add_argument("store", type=Path)
    plot.add_argument("picture", type=Path)
    plot.add_argument("--title", default="")
    plot.set_defaults(action=_plot)
    made = commands.add_parser("generate", help="print a seeded problem in Solomon's layout")
    made.add_argument("customers", type=int)
    made.add_argument("--seed", type=int, default=1)
    made.add_argument("--kinds", type=int, help="of vehicle; the layout is then VRPLIB")
    made.set_defaults(action=_generate)
    return parser


def _run(options: argparse.Namespace) -> None:
    solvers = options.solver or ["islands", "pyvrp"]
    for solver in solvers:
        if solver not in PEERS and solver.split()[:1] != ["islands"]:
            raise islands.InputError(f"unknown solver {solver!r}")
    if max(options.cores, options.ranks) > (os.cpu_count() or 1):
        raise islands.InputError("more busy processes than cores would spoil the comparison")
    records = _read(options.store) if options.store.exists() else []
    done = set(map(key_of, records))
    problems = {path: read_instance(path) for path in files_of(options.targets)}
    names = {path: problem.name for path, problem in problems.items()}
    terms = options.objective, options.rounding
    if any((record["objective"], record["rounding"]) != terms for record in records):
        raise islands.InputError(f"{options.store} holds another objective or rounding")
    wanted = [
        (Trial(solver, *terms, seconds, options.ranks, own, form), path)
        for path, seed, seconds, solver in product(names, options.seeds, options.seconds, solvers)
        for own in (peer_seeds(seed, options.ranks) if solver in PEERS else [seed])
        for form in (FORMS[:1] if solver in PEERS else options.forms)
    ]
    wanted = [(trial, path) for trial, path in wanted if trial.key(names[path]) not in done]
    # Elsewhere, since a child's peak memory is never less than this process's.
    are_plain = all(p.is_plain for p in problems.values()) and "break" not in options.forms
    del problems
    compiling = [sys.executable, "-m", "islands", "compile", *([] if are_plain else ["--fleets"])]
    if not set(solvers) <= PEERS.keys():
        subprocess.run(compiling, check=True, stdout=sys.stderr)
    options.store.parent.mkdir(parents=True, exist_ok=True)
    each = 1 if set(solvers) <= PEERS.keys() else options.ranks
    with (
        ThreadPoolExecutor(max(options.cores // each, 1)) as pool,
        options.store.open("a") as store,
    ):
        for record in pool.map(lambda job: measure(*job), wanted):
            print("\n" + json.dumps(record), end="", file=store, flush=True)
            plan = f"{record['vehicles']} / {record['distance']:.2f}"
            print(record["instance"], record["solver"], plan, file=sys.stderr)
    for kind in options.tables:
        print(TABLES[kind](_read(options.store)))


def _request(options: argparse.Namespace) -> None:
    problem = read_instance(options.instance, options.rounding)
    print(json.dumps(request_of(problem, options.objective, options.form)))


def _table(options: argparse.Namespace) -> None:
    stored = (record for store in (options.store, *options.also) for record in _read(store))
    records = [record for record in stored if record["instance"].endswith(tuple(options.only))]
    print(TABLES[options.kind](records))


def _generate(options: argparse.Namespace) -> None:
    problem = generate(options.customers, options.seed)
    print(mixed_fleet_text(problem, options.kinds) if options.kinds else solomon_text(problem))


def _plot(options: argparse.Namespace) -> None:
    from benchmarks.plot import plot_gaps

    plot_gaps(_read(options.store), options.title, options.picture)


def _read(store: Path) -> list[Record]:
    """Skips a line that an interruption cut short, so that its trial is run again."""
    records = []
    for line in store.read_text().splitlines():
        with suppress(json.JSONDecodeError):
            records.append(json.loads(line))
    return records


if __name__ == "__main__":
    main()
