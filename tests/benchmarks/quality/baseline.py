"""The baseline: CP-SAT on padded durations, then chaining, start rules and simulation.

The solver gets the time limit in CPU time for each thread, and nothing else is charged to it.
Ballast derives the rules and simulates each candidate, so that the comparison is between the
searches alone. Prints a result as JSON.
"""

from __future__ import annotations

import argparse
import copy
import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from .chaining import chain
from .list_scheduling import list_schedule
from .model import Model
from .program import Ballast, Json, RunError
from .selection import Selection
from .solver import Effort, Findings, find_timetables
from .timetables import Grid

# How many deviations start rules prepare for. More lowers the lag risk and lengthens the plan.
COVERS = (1, 1.5, 2, 2.5, 3, 4)

# The shortest timetable is not always the best under uncertainty, so the last few are all tried.
TIMETABLES_WITH_LAG_RISK = 2
TIMETABLES_WITHOUT = 10

# A problem that is solved early has other optimal timetables, which other seeds may find.
MOST_SEEDS = 4


def choose_paddings(model: Model) -> Sequence[float]:
    """In deviations. Each one takes a share of the time, so there are few where few will do."""
    if model.can_miss_lags:
        return (0, 3, 2, 1.3, 0.8, 0.4) if len(model.ids) <= 100 else (0, 2.5, 1.3)
    shares = [d.stddev / d.mean for d in model.durations if d.mean] or [0]
    if max(shares) - min(shares) >= 0.05:
        return (0, 0.8, 0.4)
    # Padding would only rescale the problem, but for times that do not grow with it.
    return (0, 0.5) if model.has_changeovers or model.dues else (0,)


def with_ranges(problem: Json, model: Model, deviations: float) -> Json:
    """The problem with durations of the same means that stray by `deviations` at most.

    Ballast derives rules for all possible durations, so this is how to ask it for less cover.
    """
    bounded = copy.deepcopy(problem)
    bounded.pop("riskEvents", None)
    for activity, modes in zip(bounded["activities"], model.modes):
        for stated, mode in zip(activity.get("modes") or [activity], modes):
            low, mean, high = (mode.duration.at(k) for k in (-deviations, 0, deviations))
            if low < mean < high:
                weights = [high - mean, mean - low]
                stated["duration"] = {"discrete": {"values": [low, high], "weights": weights}}
    return bounded


def search(model: Model, args: argparse.Namespace) -> Iterator[Findings]:
    """Runs the solver at each padding, and again with other seeds while half the time is left."""
    # With fewer than eight workers CP-SAT leaves out its neighbourhood searches, and does worse.
    workers = 1 if args.threads == 1 else max(8, args.threads)
    paddings = choose_paddings(model)
    cpu_left = cpu_limit = args.time_limit * args.threads
    # A lone worker has no neighbourhood search, and is only misled where timetables come easily.
    needs_head_start = workers > 1 or model.holds or model.has_changeovers
    best, is_easy = None, False
    for seed in range(args.seed, args.seed + (1 if model.can_miss_lags else MOST_SEEDS)):
        for to_go, padding in zip(range(len(paddings), 0, -1), paddings):
            grid = Grid(model, padding)
            # An easy problem gains more from varied timetables than from a head start.
            first = list_schedule(grid, like=best) if needs_head_start and not is_easy else None
            # More than an even share, because many runs end early with a proof.
            effort = Effort(max(0.01, cpu_left * 2 / (to_go + 1)), workers, seed)
            found = find_timetables(grid, args.objective, first, effort)
            yield found
            cpu_left -= found.cpu_seconds
            best = found.timetables[-1] if found.timetables else best
            is_easy = found.proven_optimal
        if cpu_left < cpu_limit / 2:
            return


def solve(args: argparse.Namespace, scratch: Path) -> Json:
    ballast = Ballast(args.ballast, args.risk, args.sigma, args.cv, args.objective)
    problem = ballast.convert(args.problem)
    model = Model(problem, args.sigma, args.cv)
    if not all(model.resources[name].is_machine for _, name in model.holds):
        raise RunError("the CP-SAT baseline knows holds only on resources of capacity 1")
    stand_ins = []
    for cover in COVERS if model.can_miss_lags else ():
        stand_ins.append(scratch / f"cover-{cover}.json")
        stand_ins[-1].write_text(json.dumps(with_ranges(problem, model, cover)))
    selection = Selection(ballast, args.problem, args.seed, stand_ins)

    kept = TIMETABLES_WITH_LAG_RISK if model.can_miss_lags else TIMETABLES_WITHOUT
    spent = 0.0
    for found in search(model, args):
        spent += found.cpu_seconds / args.threads
        if found.proven_infeasible:
            return {"outcome": "INFEASIBLE", "solverSeconds": spent}
        for timetable in reversed(found.timetables[-kept:]):
            selection.offer(chain(model, timetable))
    return selection.result() | {"solverSeconds": spent}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ballast", type=Path)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--sigma", type=float, default=0)
    parser.add_argument("--cv", type=float, default=0)
    parser.add_argument("--risk", type=float, default=0.1)
    parser.add_argument("--objective", default="makespan")
    parser.add_argument("--time-limit", type=float, default=1)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(solve(parser.parse_args(), Path(scratch))))


if __name__ == "__main__":
    try:
        main()
    except RunError as error:
        sys.exit(str(error))
