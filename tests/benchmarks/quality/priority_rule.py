"""The baseline that risk tools level by: dispatch by latest finish or latest start."""

from __future__ import annotations

from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

from .model import ORIGIN, Model
from .program import Ballast, Json, outcome_of


def tails(model: Model) -> list[float]:
    """For each activity, the longest path from its start to the end, at mean durations."""
    means = [duration.mean for duration in model.durations]
    leads: dict[int, dict[int, float]] = defaultdict(dict)
    for lag in model.lags:
        if lag.is_forward and lag.earlier != ORIGIN:
            lead = lag.gap + (means[lag.earlier] if lag.from_finish else 0)
            leads[lag.earlier][lag.later] = max(lead, leads[lag.earlier].get(lag.later, 0))
    lengths = list(means)
    for i in TopologicalSorter(leads).static_order():
        lengths[i] = max([means[i], *(lead + lengths[j] for j, lead in leads[i].items())])
    return lengths


def solve(ballast: Ballast, problem: Path, seed: int) -> Json:
    """The result of the better rule."""
    model = Model(ballast.convert(problem), ballast.sigma, ballast.cv)
    from_start = tails(model)
    from_finish = [tail - duration.mean for tail, duration in zip(from_start, model.durations)]
    results = []
    for urgency in (from_finish, from_start):
        ranked = sorted(zip(urgency, model.ids), key=lambda pair: -pair[0])
        results.append(ballast.evaluate(problem, {"priorities": [i for _, i in ranked]}, seed))
    plans = [result for result in results if outcome_of(result) == "PLAN_FOUND"]
    return min(plans, key=ballast.figures, default=results[0])
