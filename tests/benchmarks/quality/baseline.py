"""The baseline: CP-SAT on padded durations, then chaining, start rules and simulation.

The solver gets the time limit in CPU time for each thread, and nothing else is charged to it.
Ballast derives the rules and simulates each candidate, so that the comparison is between the
searches alone. Prints a result as JSON.
"""

from __future__ import annotations

import argparse
import copy
import json
import math
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from .model import ORIGIN, Model
from .program import Ballast, Json, outcome_of
from .timetables import find_timetables

# How many deviations start rules prepare for. More lowers the lag risk and lengthens the plan.
COVERS = (1, 1.5, 2, 2.5, 3, 4)

# The shortest timetable is not always the best under uncertainty, so the last few are all tried.
TIMETABLES_WITH_LAG_RISK = 2
TIMETABLES_WITHOUT = 10


def choose_paddings(model: Model) -> Sequence[float]:
    """In deviations. Each one takes a share of the time, so there are few where few will do."""
    if model.can_miss_lags:
        return (0, 3, 2, 1.3, 0.8, 0.4) if len(model.ids) <= 100 else (0, 2.5, 1.3)
    shares = [d.stddev / d.mean for d in model.durations if d.mean] or [0]
    only_rescales = max(shares) - min(shares) < 0.05
    return (0,) if only_rescales else (0, 0.8, 0.4)


def chain(model: Model, starts: Sequence[int], lengths: Sequence[int]) -> list[Json]:
    """Edges that hand resources on as the timetable does, adding as few new waits as it can."""
    links_into = defaultdict(list)
    for lag in model.lags:
        if lag.is_forward and lag.earlier != ORIGIN:
            links_into[lag.later].append(lag)
    finishes = {i: start + lengths[i] for i, start in enumerate(starts)} | {ORIGIN: -1}
    done_before: dict[int, set[int]] = defaultdict(lambda: {ORIGIN})
    holders = {resource: {ORIGIN: units} for resource, units in model.capacities.items()}
    edges = []
    for i in sorted(range(len(starts)), key=lambda i: (starts[i], lengths[i])):
        known = done_before[i]
        for lag in links_into[i]:
            known |= done_before[lag.earlier] | ({lag.earlier} if lag.from_finish else set())
        for resource, needed in model.demands[i].items():
            spare = holders[resource]
            spare[i] = needed
            while needed:
                idle = (k for k in spare if k != i and finishes[k] <= starts[i])
                giver = min(idle, key=lambda k: (k not in known, finishes[k]))
                taken = min(needed, spare[giver])
                needed -= taken
                spare[giver] -= taken
                if not spare[giver]:
                    del spare[giver]
                if giver not in known:
                    edges.append({"predecessor": model.ids[giver], "successor": model.ids[i]})
                    known |= done_before[giver] | {giver}
    return edges


def with_ranges(problem: Json, model: Model, deviations: float) -> Json:
    """The problem with durations of the same means that stray by `deviations` at most.

    Ballast derives rules for all possible durations, so this is how to ask it for less cover.
    """
    bounded = copy.deepcopy(problem)
    bounded.pop("riskEvents", None)
    for activity, duration in zip(bounded["activities"], model.durations):
        low, high = duration.at(-deviations), duration.at(deviations)
        if low < duration.mean < high:
            weights = [high - duration.mean, duration.mean - low]
            activity["duration"] = {"discrete": {"values": [low, high], "weights": weights}}
    return bounded


class Selection:
    """Keeps the best plan offered: the lag risk down to its target first, then the makespan."""

    def __init__(self, ballast: Ballast, path: Path, stand_ins: Sequence[Path], seed: int) -> None:
        self.plan: Json | None = None
        self._ballast, self._path, self._stand_ins, self._seed = ballast, path, stand_ins, seed
        self._target = 0.97 * ballast.risk  # Below the risk by the sampling error.
        self._score = (math.inf, math.inf)
        self._seen: list[list[Json]] = []

    def offer(self, edges: list[Json]) -> None:
        if edges in self._seen:
            return
        self._seen.append(edges)
        for plan in self._plans(edges):
            result = self._ballast.evaluate(self._path, plan, self._seed)
            if outcome_of(result) != "PLAN_FOUND":
                return
            makespan, lag_risk = self._ballast.figures(result)
            score = max(lag_risk, self._target), makespan
            if score < self._score:
                self._score, self.plan = score, result["plan"]
            if (self._target, makespan) >= self._score:
                return  # Wider covers would only be longer.

    def _plans(self, edges: list[Json]) -> Iterator[Json]:
        if not self._stand_ins:
            yield {"edges": edges}
        for stand_in in self._stand_ins:
            derived = Ballast(self._ballast.path).evaluate(stand_in, {"edges": edges}, self._seed)
            if outcome_of(derived) == "PLAN_FOUND":
                yield derived["plan"]


def solve(args: argparse.Namespace, scratch: Path) -> Json:
    ballast = Ballast(args.ballast, args.risk, args.sigma, args.cv)
    problem = ballast.convert(args.problem)
    model = Model(problem, args.sigma, args.cv)
    stand_ins = []
    for cover in COVERS if model.can_miss_lags else ():
        stand_ins.append(scratch / f"cover-{cover}.json")
        stand_ins[-1].write_text(json.dumps(with_ranges(problem, model, cover)))
    selection = Selection(ballast, args.problem, stand_ins, args.seed)

    # With fewer than eight workers CP-SAT leaves out its neighbourhood searches, and does worse.
    workers = 1 if args.threads == 1 else max(8, args.threads)
    kept = TIMETABLES_WITH_LAG_RISK if model.can_miss_lags else TIMETABLES_WITHOUT
    paddings, spent = choose_paddings(model), 0.0
    for to_go, padding in zip(range(len(paddings), 0, -1), paddings):
        # More than an even share, because many runs end early with a proof.
        seconds = max(0.01, (args.time_limit - spent) * 2 / (to_go + 1))
        found = find_timetables(model, padding, seconds * args.threads, workers, args.seed)
        spent += found.cpu_seconds / args.threads
        if found.proven_infeasible:
            return {"outcome": "INFEASIBLE", "solverSeconds": spent}
        for starts in reversed(found.starts[-kept:]):
            selection.offer(chain(model, starts, found.lengths))
    outcome = "NO_PLAN_FOUND" if selection.plan is None else "PLAN_FOUND"
    return {"outcome": outcome, "plan": selection.plan, "solverSeconds": spent}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ballast", type=Path)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--sigma", type=float, default=0)
    parser.add_argument("--cv", type=float, default=0)
    parser.add_argument("--risk", type=float, default=0.1)
    parser.add_argument("--time-limit", type=float, default=1)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(solve(parser.parse_args(), Path(scratch))))


if __name__ == "__main__":
    main()
