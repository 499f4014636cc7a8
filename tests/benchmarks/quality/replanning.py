"""How a short run from the earlier plan compares with a long cold one, after one delay."""

from __future__ import annotations

import json
import statistics
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .program import Ballast, Json, RunError, outcome_of, run_json

SHARE_DONE = 0.2  # of the nominal makespan, when the delay is reported
SHARE_OF_TIME = 0.2


def _delayed(problem: Json, result: Json) -> Json:
    """The problem when all has gone to plan, but that the most critical activity under way will
    take its whole duration again."""
    now = SHARE_DONE * result["nominalMakespan"]
    running: list[tuple[float, Json]] = []
    for activity, planned in zip(problem["activities"], result["activities"]):
        start, finish = planned["nominalStart"], planned["nominalFinish"]
        if start < now:
            activity["actualStart"] = start
            if finish <= now:
                activity["actualFinish"] = finish
            else:
                running.append((planned["criticality"], activity))
    if running:
        _, late = max(running, key=lambda entry: entry[0])
        late["remaining"] = late["duration"]
    return problem | {"now": now}


def compare_with_cold_runs(
    ballast: Ballast,
    problems: Sequence[Path],
    limit: float,
    options: Sequence[object],
    folder: Path,
) -> str:
    """A Markdown table of robust makespans over those of a cold run of `limit` seconds."""
    as_stated = replace(ballast, sigma=0, cv=0)
    problem_file, plan_file = folder / "problem.json", folder / "plan.json"

    def solve(seconds: float, *more: object) -> Json:
        limits = ["--time-limit", seconds, *options]
        result = run_json(as_stated.solve_command(problem_file, *limits, *more))
        if outcome_of(result) != "PLAN_FOUND":
            raise RunError(f"{path}: {outcome_of(result)}")
        return result

    short = SHARE_OF_TIME * limit
    ratios = []
    for path in problems:
        problem = run_json([ballast.path, "convert", path, *ballast.spread()])
        problem_file.write_text(json.dumps(problem))
        earlier = solve(limit)
        plan_file.write_text(json.dumps(earlier))
        problem_file.write_text(json.dumps(_delayed(problem, earlier)))
        cold = solve(limit)["robustMakespan"]
        runs = solve(short), solve(short, "--start-from", plan_file)
        ratios.append([run["robustMakespan"] / cold for run in runs])
    lines = [f"| Run | Robust makespan over a cold run of {limit:g} s |", "| --- | --- |"]
    for name, column in zip(("Cold", "From the earlier plan"), zip(*ratios)):
        lines.append(f"| {name}, {short:g} s | {statistics.geometric_mean(column):.4f} |")
    return "\n".join(lines)
