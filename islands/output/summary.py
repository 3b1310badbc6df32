"""The rows of the result tables, as plain text for a terminal or a page."""

from statistics import fmean

from islands import catalog
from islands.output.document import Entry, gap, measure_of

INSTANCE_HEADINGS = ("Instance", "Best", "Mean of runs", "Best known", "Gap", "Time")
CLASS_HEADINGS = ("Class", "Instances", "Vehicles", "Distance", "Best known", "Gap")
PROVEN = "*"


def instance_row(entry: Entry) -> list[str]:
    runs = [run for run in entry["runs"] if run.get("finished", True)] or entry["runs"]
    known, proven = entry.get("best_known"), PROVEN if entry.get("fleet_is_minimal") else ""
    measure = measure_of(entry)
    return [
        entry["instance"],
        f"{proven}{entry['vehicles']} / {entry[measure]:.2f}",
        f"{fmean(r['vehicles'] for r in runs):.1f} / {fmean(r[measure] for r in runs):.2f}",
        f"{known['vehicles']} / {known['distance']:.2f}" if known else "-",
        _gap_text(entry),
        duration_text(entry["seconds"]),
    ]


def class_rows(entries: list[Entry]) -> list[list[str]]:
    """The paper's table: means by class, then totals."""
    classes: dict[str, list[Entry]] = {}
    for entry in sorted(entries, key=class_position):
        classes.setdefault(catalog.class_of(entry["instance"]) or "Other", []).append(entry)
    means = [_group_row(name, members, len(members)) for name, members in classes.items()]
    return [*means, _group_row("Total", entries, None)]


def terms_text(entry: Entry) -> str:
    rounding = rounding_text(entry["rounding"], entry.get("measure", ""))
    return f"objective {entry['objective']}, {rounding}"


def rounding_text(rounding: str, measure: str) -> str:
    if measure:
        return f"rounding by {measure}" + ("" if rounding == "exact" else f", then {rounding}")
    return f"rounding {rounding}"


def duration_text(seconds: float) -> str:
    if seconds < 99.95:
        return f"{seconds:.1f}s"
    minutes = round(seconds / 60, 1)
    return f"{minutes:.1f}m" if minutes < 100 else f"{minutes / 60:.1f}h"


def class_position(entry: Entry) -> tuple[int, int]:
    name = catalog.class_of(entry["instance"])
    if not name:
        return 10**9, 0
    return catalog.customers_of(name), catalog.CLASSES.index(name.split("_")[0])


def _gap_text(entry: Entry) -> str:
    known, percent = entry.get("best_known"), gap(entry)
    if percent is not None:
        return _percent(percent)
    if entry["unserved"]:
        return f"{len(entry['unserved'])} out"
    return f"{entry['vehicles'] - known['vehicles']:+} veh." if known else "-"


def _percent(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}%"  # adding 0.0 turns -0.0 into 0.0


def _group_row(name: str, entries: list[Entry], divisor: int | None) -> list[str]:
    def figures(plans: list[Entry]) -> list[str]:
        vehicles = sum(plan["vehicles"] for plan in plans)
        costs = (plan[measure_of(plan) if "objective" in plan else "distance"] for plan in plans)
        distance = sum(costs) / (divisor or 1)
        return [f"{vehicles / divisor:.2f}" if divisor else str(vehicles), f"{distance:.2f}"]

    known = [entry["best_known"] for entry in entries if entry.get("best_known")]
    gaps = [percent for percent in map(gap, entries) if percent is not None]
    over = "" if len(gaps) == len(entries) else f" on {len(gaps)}"
    return [
        name,
        str(len(entries)),
        *figures(entries),
        " / ".join(figures(known)) if len(known) == len(entries) else "-",
        _percent(fmean(gaps)) + over if gaps else "-",
    ]
