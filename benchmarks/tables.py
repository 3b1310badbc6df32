"""Markdown tables from benchmark records."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import itemgetter
from statistics import fmean

from scipy.stats import binomtest

from benchmarks.measure import Record
from benchmarks.peers import PEERS
from islands import catalog
from islands.output.document import gap, measure_of
from solver.model.solution import rank

AT_BEST_KNOWN = 0.1  # copies of the published tables differ by this much among themselves
_SIGNS = "Wins", "Ties", "Losses", "p"
Side = tuple[str, float, int]  # solver, seconds, cores


def peer_seeds(seed: int, cores: int) -> range:
    return range(cores * (seed - 1) + 1, cores * seed + 1)


def sides(records: Iterable[Record]) -> dict[Side, list[Record]]:
    """A peer on N cores gets the best of N seeds."""
    found: dict[Side, list[Record]] = defaultdict(list)
    by_peer: dict[tuple[Side, str, int], list[Record]] = defaultdict(list)
    for record in records:
        form = record.get("form", "file")
        solver = record["solver"] + ("" if form == "file" else f", {form}")
        side = solver, record["seconds"], record["ranks"]
        if record["solver"] in PEERS and record["ranks"] > 1:
            by_peer[side, record["instance"], (record["seed"] - 1) // record["ranks"]].append(
                record
            )
        else:
            found[side].append(record)
    for (side, _, _), seeds in by_peer.items():
        found[side].append(min(seeds, key=_rank))
    return dict(sorted(found.items()))


def gap_of(record: Record) -> float | None:
    return gap(record | {"unserved": not record["feasible"]})


def summary_table(records: list[Record]) -> str:
    """Totals are means over seeds."""
    rows = []
    for (solver, seconds, cores), group in sides(records).items():
        instances = len({record["instance"] for record in group})
        repeats = len(group) / instances
        solved = [record for record in group if record["feasible"]]
        gaps = [(record, percent) for record in solved if (percent := gap_of(record)) is not None]
        hits = sum(_value(r) <= r["best_known"]["distance"] + AT_BEST_KNOWN for r, _ in gaps)
        known = sum(r["best_known"]["vehicles"] for r in solved if r["best_known"]) / repeats
        failed = f" ({len(group) - len(solved)} failed)" if len(solved) < len(group) else ""
        rows.append(
            [
                solver,
                f"{seconds:g} s × {cores}",
                f"{instances}{failed}",
                f"{round(sum(r['vehicles'] for r in solved) / repeats, 1):g}"
                + (f" ({known:g})" if known else ""),
                f"{sum(map(_value, solved)) / repeats:,.1f}",
                f"{fmean(percent for _, percent in gaps):.2f}%" if gaps else "-",
                f"{round(hits / repeats, 1):g}" if gaps else "-",
            ]
        )
    measure = measure_of(records[0]).title() if records else "Distance"
    headings = f"Solver|Time × cores|Instances|Vehicles (best known)|{measure}|Gap|At best known"
    return markdown(headings.split("|"), rows)


def class_table(records: list[Record]) -> str:
    """Vehicles over best known, and the gap where there are none over."""
    classes = sorted({catalog.class_of(record["instance"]) for record in records} - {""})
    rows = []
    for (solver, seconds, cores), group in sides(records).items():
        rows.append([solver, f"{seconds:g} s × {cores}"])
        for name in classes:
            members = [
                r for r in group if catalog.class_of(r["instance"]) == name and r["best_known"]
            ]
            gaps = [percent for percent in map(gap_of, members) if percent is not None]
            over = sum(r["vehicles"] - r["best_known"]["vehicles"] for r in members)
            fleet = f"{over:+}, " if over and members[0]["objective"] == "fleet" else ""
            rows[-1].append(fleet + (f"{fmean(gaps):.2f}%" if gaps else "-"))
    return markdown(["Solver", "Time × cores", *classes], rows) if classes else ""


def pairs_table(records: list[Record]) -> str:
    """Each side against the first, paired by instance and seed, with a two-sided sign test."""
    (first, ours), *others = sides(records).items()
    rows = [
        [f"{solver}, {seconds:g} s × {cores}", *_sign_test(ours, theirs, "instance", "seed")]
        for (solver, seconds, cores), theirs in others
    ]
    return markdown([f"{first[0]}, {first[1]:g} s × {first[2]}, against", *_SIGNS], rows)


def pooled_table(records: list[Record]) -> str:
    """The same by solver alone, for stores of several objectives and limits."""
    by_solver: dict[str, list[Record]] = defaultdict(list)
    for (solver, _, _), group in sides(records).items():
        by_solver[solver] += group
    (first, ours), *others = by_solver.items()
    alike = "instance", "seed", "objective", "rounding", "seconds", "ranks"
    rows = [[solver, *_sign_test(ours, theirs, *alike)] for solver, theirs in others]
    return markdown([f"{first}, against", *_SIGNS], rows)


def cost_table(records: list[Record]) -> str:
    rows = [
        [
            record["instance"],
            record["solver"],
            f"{record['vehicles']} / {_value(record):,.0f}" if record["feasible"] else "none",
            f"{record['elapsed']:.1f} s",
            f"{record['before_search']:.1f} s" if "before_search" in record else "-",
            f"{record['steps_per_second']:,.0f}" if "steps_per_second" in record else "-",
            f"{record['megabytes']:,} MB" if "megabytes" in record else "-",
        ]
        for record in records
    ]
    headings = "Instance|Solver|Plan|Time|Start-up and set-up|Steps a second|Memory"
    return markdown(headings.split("|"), rows)


def markdown(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines) + "\n"


def _sign_test(ours: list[Record], theirs: list[Record], *alike: str) -> list[str]:
    key = itemgetter(*alike)
    rivals = {key(record): _rank(record) for record in theirs}
    pairs = [(_rank(record), rivals[key(record)]) for record in ours if key(record) in rivals]
    wins = sum(mine < other for mine, other in pairs)
    losses = sum(mine > other for mine, other in pairs)
    chance = binomtest(wins, wins + losses).pvalue if wins + losses else 1.0
    return [*map(str, (wins, len(pairs) - wins - losses, losses)), f"{chance:.2g}"]


def _value(record: Record) -> float:
    return float(record[measure_of(record)])


def _rank(record: Record) -> tuple[int, int, float]:
    value = round(_value(record), 4)
    return rank(record["objective"], not record["feasible"], record["vehicles"], value)


TABLES = {
    "summary": summary_table,
    "classes": class_table,
    "pairs": pairs_table,
    "pooled": pooled_table,
    "costs": cost_table,
}
