"""Turns runs into a table and a plot."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .runs import Run

# The lag risk is estimated, so a plan exactly at the target must not fail by sampling error.
LAG_RISK_ALLOWANCE = 1.05


@dataclass(frozen=True)
class Series:
    """All runs of one method at one time limit."""

    method: str
    threads: int
    time_limit: float
    runs: Sequence[Run]

    def count(self, outcome: str) -> int:
        return sum(run.outcome == outcome for run in self.runs)

    def costs(self, risk: float) -> dict[str, float]:
        """By problem, for the plans that keep this lag risk."""
        return {
            run.problem: run.cost
            for run in self.runs
            if run.cost and (run.lag_risk or 0) <= risk * LAG_RISK_ALLOWANCE
        }

    def ratio_to(self, reference: Series, risk: float) -> tuple[float, int] | None:
        """The geometric mean, and the count, over the problems where both keep this lag risk."""
        own, other = self.costs(risk), reference.costs(risk)
        ratios = [own[problem] / other[problem] for problem in own if problem in other]
        return (statistics.geometric_mean(ratios), len(ratios)) if ratios else None


def group(runs: Sequence[Run]) -> list[Series]:
    """In the order in which each method and time limit first ran."""
    groups: dict[tuple[str, int, float], list[Run]] = {}
    for run in runs:
        groups.setdefault((run.method, run.threads, run.time_limit), []).append(run)
    return [Series(*key, members) for key, members in groups.items()]


def _measure_name(reference: Series, cost_name: str) -> str:
    return f"{cost_name} over {reference.method} at {reference.time_limit:g} s"


def table(series: Sequence[Series], reference: Series, risk: float, cost_name: str) -> str:
    """A Markdown table with a row for each series."""

    def ratio(row: Series, most_lag_risk: float) -> str:
        found = row.ratio_to(reference, most_lag_risk)
        return f"{found[0]:.4f} ({found[1]})" if found else "none"

    rows: list[Sequence[object]] = [
        ("Method", "Threads", "Limit", "Plans", "Infeasible", "Kept", "Ratio, kept", "Ratio, all"),
        ("---",) * 8,
    ]
    for row in series:
        counts = row.count("PLAN_FOUND"), row.count("INFEASIBLE"), len(row.costs(risk))
        limits = row.threads, f"{row.time_limit:g} s"
        rows.append((row.method, *limits, *counts, ratio(row, risk), ratio(row, 1)))
    note = (
        f"{len(reference.runs)} problems. Kept: plans that keep the lag risk. A ratio is the "
        f"geometric mean of the {_measure_name(reference, cost_name)}, on the problems (counted in "
        "brackets) where both keep the lag risk, or where both have a plan."
    )
    return "\n".join([*("| " + " | ".join(map(str, row)) + " |" for row in rows), "", note])


def plot(
    series: Sequence[Series], reference: Series, risk: float, cost_name: str, path: Path
) -> None:
    """Draws each method's ratio against the time limit; and its plans kept, if those differ."""
    from matplotlib.figure import Figure  # slow to load, and only needed here

    def ratio(row: Series) -> float:
        found = row.ratio_to(reference, risk)
        return found[0] if found else math.nan

    def kept(row: Series) -> float:
        return len(row.costs(risk))

    measures = {_measure_name(reference, cost_name): ratio}
    if len(set(map(kept, series))) > 1:
        measures[f"Problems, of {len(reference.runs)}, with the lag risk kept"] = kept

    figure = Figure(figsize=(5.5 * len(measures), 3.8), layout="constrained")
    ticks = sorted({row.time_limit for row in series})
    for place, (title, measure) in enumerate(measures.items(), 1):
        axes = figure.add_subplot(1, len(measures), place)
        for method in dict.fromkeys(row.method for row in series):
            rows = [row for row in series if row.method == method]
            limits = [row.time_limit for row in rows]
            axes.plot(limits, [measure(row) for row in rows], marker="o", label=method)
        axes.set_title(title, fontsize="medium")
        axes.set(xscale="log", xlabel="Time limit (s)")
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.minorticks_off()
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path)
