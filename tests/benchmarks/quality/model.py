"""A problem by position, as the CP-SAT baseline needs it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .program import Json, RunError

ORIGIN = -1  # In place of an activity: time 0.


@dataclass(frozen=True)
class Duration:
    mean: float
    stddev: float = 0
    shortest: float = 0
    longest: float = math.inf

    def at(self, deviations: float) -> float:
        return min(max(self.mean + deviations * self.stddev, self.shortest), self.longest)


@dataclass(frozen=True)
class Lag:
    """The event of `later` comes at least `gap` after that of `earlier`."""

    earlier: int
    from_finish: bool
    later: int
    to_finish: bool
    gap: float
    is_limit: bool = False  # A maximum lag or a latest date.

    @property
    def is_forward(self) -> bool:
        return not (self.is_limit or self.to_finish) and self.gap >= 0


def read_duration(stated: Json, sigma: float, cv: float) -> Duration:
    shape = next(iter(stated), "fixed")
    given = stated.get(shape, 0)
    if shape == "fixed":
        return Duration(given, (sigma or cv * given) if given else 0)
    if shape in ("normal", "lognormal"):
        return Duration(given.get("mean", 0), given.get("stddev", 0))
    if shape == "discrete":
        values = given["values"]
        weights = given.get("weights") or [1] * len(values)
        mean = sum(w * x for w, x in zip(weights, values)) / sum(weights)
        variance = sum(w * (x - mean) ** 2 for w, x in zip(weights, values)) / sum(weights)
        return Duration(mean, math.sqrt(variance), min(values), max(values))
    low, mode, high = (given.get(key, 0) for key in ("min", "mode", "max"))
    if shape == "uniform":
        mean, variance = (low + high) / 2, (high - low) ** 2 / 12
    elif shape == "triangular":
        mean = (low + mode + high) / 3
        variance = ((high - low) ** 2 - (mode - low) * (high - mode)) / 18
    else:
        mean = (low + 4 * mode + high) / 6
        variance = max(0, (mean - low) * (high - mean) / 7)
    return Duration(mean, math.sqrt(variance), low, high)


def _read_lags(problem: Json, ids: Sequence[str]) -> list[Lag]:
    position = {name: i for i, name in enumerate(ids)}
    lags = []
    for link in problem.get("links", []):
        kind = link.get("type", "")
        first = position[link["predecessor"]], "START_TO" not in kind
        second = position[link["successor"]], kind.endswith("TO_FINISH")
        lags.append(Lag(*first, *second, link.get("minLag", 0)))
        if "maxLag" in link:
            lags.append(Lag(*second, *first, -link["maxLag"], is_limit=True))
    for i, activity in enumerate(problem["activities"]):
        if "earliestStart" in activity:
            lags.append(Lag(ORIGIN, False, i, False, activity["earliestStart"]))
        for date, finish in (("latestStart", False), ("latestFinish", True)):
            if date in activity:
                lags.append(Lag(i, finish, ORIGIN, False, -activity[date], is_limit=True))
    return lags


class Model:
    """`sigma` and `cv` are as on Ballast's command line."""

    def __init__(self, problem: Json, sigma: float, cv: float) -> None:
        activities = problem["activities"]
        if problem.get("now") or any("actualStart" in activity for activity in activities):
            raise RunError("the CP-SAT baseline does not plan work that is under way")
        self.ids: list[str] = [activity["id"] for activity in activities]
        self.durations = [read_duration(a.get("duration", {}), sigma, cv) for a in activities]
        self.lags = _read_lags(problem, self.ids)
        self.capacities: dict[str, int] = {
            resource["id"]: resource.get("capacity", 0) for resource in problem.get("resources", [])
        }
        self.demands: list[dict[str, int]] = [
            {name: units for name, units in a.get("demands", {}).items() if units and d.at(1) > 0}
            for a, d in zip(activities, self.durations)
        ]
        is_uncertain = any(duration.stddev for duration in self.durations)
        self.can_miss_lags = is_uncertain and not all(lag.is_forward for lag in self.lags)
