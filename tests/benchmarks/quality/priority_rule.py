"""The baseline that risk tools level by: dispatch by latest finish or latest start."""

from __future__ import annotations

from pathlib import Path

from .model import Model
from .program import Ballast, Json, outcome_of


def solve(ballast: Ballast, problem: Path, seed: int) -> Json:
    """The result of the better rule."""
    model = Model(ballast.convert(problem), ballast.sigma, ballast.cv)
    from_start = model.tails()
    from_finish = [tail - mean for tail, mean in zip(from_start, model.shortest_means())]
    results = []
    for urgency in (from_finish, from_start):
        ranked = sorted(zip(urgency, model.ids), key=lambda pair: -pair[0])
        results.append(ballast.evaluate(problem, {"priorities": [i for _, i in ranked]}, seed))
    plans = [result for result in results if outcome_of(result) == "PLAN_FOUND"]
    return min(plans, key=ballast.figures, default=results[0])
