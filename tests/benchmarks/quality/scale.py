"""How the time to a first plan and the peak memory grow with the number of activities."""

from __future__ import annotations

import json
import statistics
from collections.abc import Sequence
from pathlib import Path

from . import generators
from .program import Ballast, RunError, outcome_of, run_json, seconds_in

SIZES = (1_000, 10_000)


def _measure(ballast: Ballast, problem: Path, options: Sequence[object]) -> tuple[float, float]:
    """Seconds to the first plan, and the whole job's peak memory in MiB."""
    # A child's peak includes its parent's size at the fork, so the parent must be small.
    peak_file = problem.with_suffix(".kib")
    measure = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={peak_file}"]
    result = run_json([*measure, *ballast.solve_command(problem, *options)])
    if outcome_of(result) != "PLAN_FOUND":
        raise RunError(f"{problem.name}: {outcome_of(result)}")
    first_plan = seconds_in(result["search"]["improvements"][0]["elapsed"])
    return first_plan, int(peak_file.read_text()) / 1024


def measure_growth(ballast: Ballast, count: int, options: Sequence[object], folder: Path) -> str:
    """A Markdown table of medians over `count` generated projects of each size."""
    medians = []
    for size in SIZES:
        runs = []
        for seed in range(count):
            problem = folder / f"project-{size}-{seed}.json"
            problem.write_text(json.dumps(generators.project(size, seed)))
            runs.append(_measure(ballast, problem, options))
        medians.append([statistics.median(column) for column in zip(*runs)])
    lines = ["| Activities | First plan | Peak memory |", "| --- | --- | --- |"]
    for size, (seconds, memory) in zip(SIZES, medians):
        lines.append(f"| {size:,} | {seconds:.3f} s | {memory:.0f} MiB |")
    time_ratio, memory_ratio = (large / small for small, large in zip(*medians))
    lines.append(f"| Growth | {time_ratio:.1f}× | {memory_ratio:.1f}× |")
    return "\n".join(lines)
