"""A problem by position, as the baselines need it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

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


@dataclass(frozen=True)
class Mode:
    id: str  # Empty for the one way to do an activity that has no modes.
    duration: Duration
    demands: dict[str, int]


@dataclass(frozen=True)
class Event:
    activity: int
    is_finish: bool


@dataclass(frozen=True)
class Resource:
    capacity: int
    is_consumable: bool
    changeovers: dict[tuple[str, str], float]
    default_changeover: float
    initial_family: str

    @property
    def is_machine(self) -> bool:
        return self.capacity == 1 and not self.is_consumable

    @property
    def longest_changeover(self) -> float:
        return max([self.default_changeover, *self.changeovers.values()])

    def changeover(self, before: str, after: str) -> float:
        differ = before and after and before != after
        return self.changeovers.get((before, after), self.default_changeover if differ else 0)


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


def _read_resource(stated: Json) -> Resource:
    changes = stated.get("changeovers", [])
    return Resource(
        stated.get("capacity", 0),
        stated.get("consumable", False),
        {(c.get("from", ""), c.get("to", "")): c.get("time", 0) for c in changes},
        stated.get("defaultChangeover", 0),
        stated.get("initialFamily", ""),
    )


class Model:
    """`sigma` and `cv` are as on Ballast's command line. Calendars are left out."""

    def __init__(self, problem: Json, sigma: float, cv: float) -> None:
        activities = problem["activities"]
        if problem.get("now") or any("actualStart" in activity for activity in activities):
            raise RunError("the baselines do not plan work that is under way")
        self.ids: list[str] = [activity["id"] for activity in activities]
        self.resources = {r["id"]: _read_resource(r) for r in problem.get("resources", [])}
        self.modes = [self._read_modes(activity, sigma, cv) for activity in activities]
        self.lags = _read_lags(problem, self.ids)
        self.families: list[str] = [activity.get("family", "") for activity in activities]
        self.holds = {
            (i, name): Event(self.ids.index(hold["until"]), hold.get("end") != "END_START")
            for i, activity in enumerate(activities)
            for hold in activity.get("holds", [])
            for name in hold.get("resources") or self.resources
            if not self.resources[name].is_consumable
            and any(name in mode.demands for mode in self.modes[i])
        }
        self.dues: dict[int, float] = {i: a["due"] for i, a in enumerate(activities) if "due" in a}
        self.weights: list[float] = [activity.get("weight", 1) for activity in activities]

        self.durations = [mode.duration for modes in self.modes for mode in modes]
        is_uncertain = any(duration.stddev for duration in self.durations)
        self.can_miss_lags = is_uncertain and not all(lag.is_forward for lag in self.lags)
        self.has_changeovers = any(r.longest_changeover for r in self.resources.values())

    def release(self, activity: int, resource: str) -> Event:
        """When the activity gives the resource back."""
        return self.holds.get((activity, resource), Event(activity, is_finish=True))

    def tails(self) -> list[float]:
        """For each activity, the longest path from its start to the end, at `shortest_means`."""
        means = self.shortest_means()
        leads: dict[int, dict[int, float]] = {i: {} for i in range(len(means))}
        for lag in self.lags:
            if lag.is_forward and lag.earlier != ORIGIN:
                lead = lag.gap + (means[lag.earlier] if lag.from_finish else 0)
                leads[lag.earlier][lag.later] = max(lead, leads[lag.earlier].get(lag.later, 0))
        lengths = list(means)
        for i in TopologicalSorter(leads).static_order():
            lengths[i] = max([means[i], *(lead + lengths[j] for j, lead in leads[i].items())])
        return lengths

    def shortest_means(self) -> list[float]:
        return [min(mode.duration.mean for mode in modes) for modes in self.modes]

    def _read_modes(self, activity: Json, sigma: float, cv: float) -> list[Mode]:
        modes = []
        for stated in activity.get("modes") or [{}]:
            duration = read_duration((activity | stated).get("duration", {}), sigma, cv)
            demands = Counter(activity.get("demands", {})) + Counter(stated.get("demands", {}))
            claims = duration.at(1) > 0 or activity.get("holds")
            used = {r: n for r, n in demands.items() if claims or self.resources[r].is_consumable}
            modes.append(Mode(stated.get("id", ""), duration, used))
        return modes
