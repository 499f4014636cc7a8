"""Timetables for fixed durations, in whole steps of time."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .model import Model


@dataclass(frozen=True)
class Timetable:
    starts: list[int]
    modes: list[int]
    lengths: list[int]

    def order(self) -> list[int]:
        return sorted(range(len(self.starts)), key=lambda i: (self.starts[i], self.lengths[i]))

    def makespan(self) -> int:
        return max(start + length for start, length in zip(self.starts, self.lengths))


def _exact_resolution(model: Model) -> int | None:
    """The fewest steps in a unit of time, up to 100, that make every duration and lag whole."""
    times = [d.mean for d in model.durations] + [lag.gap for lag in model.lags]
    for steps in (1, 10, 100):
        if all(math.isclose(value * steps, round(value * steps)) for value in times):
            return steps
    return None


class Grid:
    """A model's times in whole steps, with each duration `padding` deviations above its mean."""

    def __init__(self, model: Model, padding: float) -> None:
        exact = _exact_resolution(model)
        self.model = model
        self._resolution = max(exact or 100, 10 if padding or model.holds else 1)
        self.lengths = [[self.steps(m.duration.at(padding)) for m in ms] for ms in model.modes]
        # Whether every timetable of the problem as stated is one on the grid.
        self.is_exact = bool(exact) and not (padding or model.holds or model.has_changeovers)

    def steps(self, time: float) -> int:
        return math.ceil(time * self._resolution - 1e-6)

    def setup(self, machine: str, activity: int) -> int:
        """The earliest start of the machine's first user."""
        resource = self.model.resources[machine]
        family = self.model.families[activity]
        return self.steps(resource.changeover(resource.initial_family, family))

    def handover(self, machine: str, giver: int, taker: int) -> int:
        """The least time from the giver's release of the machine to the taker's start."""
        families = self.model.families[giver], self.model.families[taker]
        changeover = self.steps(self.model.resources[machine].changeover(*families))
        release = self.model.release(giver, machine)
        could_swap = not release.is_finish and release.activity != taker
        return max(changeover, 1 if could_swap else 0)  # No plan swaps two jobs in one instant.

    def timetable(self, starts: list[int], modes: list[int]) -> Timetable:
        return Timetable(starts, modes, [lengths[k] for lengths, k in zip(self.lengths, modes)])
