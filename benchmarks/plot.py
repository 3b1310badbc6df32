"""Gap against time, a line per solver."""

from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure

from benchmarks.measure import Record
from benchmarks.tables import gap_of, sides


def plot_gaps(records: list[Record], title: str, path: Path) -> None:
    lines: dict[str, dict[float, float]] = {}
    for (solver, seconds, _), group in sides(records).items():
        if gaps := [percent for percent in map(gap_of, group) if percent is not None]:
            lines.setdefault(solver, {})[seconds] = fmean(gaps)
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for solver, points in lines.items():
        axes.plot(list(points), list(points.values()), marker="o", label=solver)
    times = sorted({seconds for points in lines.values() for seconds in points})
    axes.set(xscale="log", xlabel="time limit (s)", ylabel="gap to best known (%)", title=title)
    axes.set_xticks(times, [f"{seconds:g}" for seconds in times])
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)
