"""Runs the `ballast` program."""

from __future__ import annotations

import json
import math
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# Done, infeasible or rejected, and no plan found: each comes with a result.
STATUSES_WITH_OUTPUT = (0, 3, 4)


class RunError(Exception):
    """A program ended without an answer."""


def run_json(command: Sequence[object]) -> Json:
    words = [str(word) for word in command]
    run = subprocess.run(words, capture_output=True, text=True, check=False)
    if run.returncode not in STATUSES_WITH_OUTPUT:
        raise RunError(f"{' '.join(words)}: status {run.returncode}\n{run.stderr.strip()}")
    answer: Json = json.loads(run.stdout)
    return answer


def outcome_of(result: Json) -> str:
    return str(result["outcome"]).removeprefix("OUTCOME_")


def seconds_in(duration: str) -> float:
    """Reads the JSON form of a protobuf Duration."""
    return float(duration.removesuffix("s"))


@dataclass(frozen=True)
class Ballast:
    """The program, with the options that all runs of one benchmark share."""

    path: Path
    risk: float = 0.1
    sigma: float = 0
    cv: float = 0
    objective: str = "makespan"

    def spread(self) -> list[object]:
        return ["--sigma", self.sigma] if self.sigma else ["--cv", self.cv] if self.cv else []

    def options(self) -> list[object]:
        return ["--risk", self.risk, *self.spread()]

    def label(self) -> str:
        return " ".join(map(str, [*self.options(), "--objective", self.objective]))

    def cost_name(self) -> str:
        is_tardiness = self.objective == "tardiness"
        return "expected tardiness" if is_tardiness else f"{100 * (1 - self.risk):g}% makespan"

    def solve_command(self, problem: Path, *options: object) -> list[object]:
        shared = ["--output", "json", "--objective", self.objective, *self.options()]
        return [self.path, "solve", problem, *shared, *options]

    def figures(self, result: Json) -> tuple[float, float]:
        """Estimates of a plan's cost under the objective, and of its lag risk."""
        lag_risk = result.get("lagRisk", {}).get("estimate", 0)
        if self.objective == "tardiness":
            return result.get("expectedTardiness", 0), lag_risk
        curve = result["makespan"]["quantiles"]
        (point,) = (point for point in curve if math.isclose(point["probability"], 1 - self.risk))
        return point.get("time", 0), lag_risk

    def convert(self, problem: Path) -> Json:
        """The problem as its file states it, without `sigma` or `cv`."""
        return run_json([self.path, "convert", problem])

    def evaluate(self, problem: Path, plan: Json, seed: int) -> Json:
        """The result for `plan`, with start rules if it had none."""
        with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
            json.dump({"plan": plan}, file)
            file.flush()
            options = ["--plan", file.name, "--output", "json", "--seed", seed, *self.options()]
            return run_json([self.path, "evaluate", problem, *options])
