"""What one method achieved on one problem, and the CSV file that keeps such runs."""

from __future__ import annotations

import csv
import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .program import RunError


@dataclass(frozen=True)
class Run:
    """The figures are of fresh scenarios, and None without a plan."""

    problem: str
    options: str  # The risk, uncertainty and objective. Runs compare only if these are the same.
    method: str
    threads: int
    time_limit: float
    seconds: float
    outcome: str
    cost: float | None = None
    lag_risk: float | None = None


def write_runs(runs: Sequence[Run], path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(field.name for field in dataclasses.fields(Run))
        writer.writerows(dataclasses.astuple(run) for run in runs)


def _parse(row: Sequence[str]) -> Run:
    problem, options, method, threads, limit, seconds, outcome, cost, lag_risk = row
    figures = (float(text) if text else None for text in (cost, lag_risk))
    times = float(limit), float(seconds)
    return Run(problem, options, f"recorded {method}", int(threads), *times, outcome, *figures)


def read_recorded_runs(path: Path, problems: Sequence[str], options: str) -> list[Run]:
    """The file's runs of these problems with these options. Every problem must have one."""
    try:
        with path.open(newline="") as file:
            runs = [_parse(row) for row in list(csv.reader(file))[1:]]
    except (OSError, ValueError, csv.Error) as error:
        raise RunError(f"{path} is not the runs.csv of a benchmark: {error}") from error
    runs = [run for run in runs if run.problem in problems and run.options == options]
    if missing := set(problems) - {run.problem for run in runs}:
        raise RunError(f"{path} has no run of {min(missing)} with {options}")
    return runs
