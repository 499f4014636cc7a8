"""A problem with fixed durations as a model for OR-Tools CP-SAT."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from .model import ORIGIN, Event
from .timetables import Grid, Timetable


@dataclass(frozen=True)
class _Use:
    """One mode's demand for one resource."""

    activity: int
    mode: int
    units: int


def _serial_horizon(grid: Grid) -> int:
    """Time enough to do one activity after another."""
    model = grid.model
    longest = [max(lengths) for lengths in grid.lengths]
    reach = dict(enumerate(longest)) | {ORIGIN: 0}
    for lag in model.lags:
        offset = longest[lag.earlier] if lag.from_finish else 0
        reach[lag.earlier] = max(reach[lag.earlier], offset + grid.steps(lag.gap))
    changeover = max((r.longest_changeover for r in model.resources.values()), default=0)
    return sum(reach.values()) + len(longest) * grid.steps(changeover) + len(model.holds)


class Formulation:
    """`first` is a valid timetable for the solver to begin from."""

    def __init__(self, grid: Grid, objective: str, first: Timetable | None) -> None:
        self._grid, self._model, self._first = grid, grid.model, first
        room = 2 if objective == "tardiness" else 1  # The most punctual timetable may be longer.
        self._horizon = room * first.makespan() if first else _serial_horizon(grid)
        self.program = cp_model.CpModel()
        self._starts: list[Any] = []
        self._finishes: list[Any] = []
        self._chosen: list[list[Any]] = []
        self._intervals: list[list[Any]] = []
        for i in range(len(grid.lengths)):
            self._add_activity(i)
        for lag in self._model.lags:
            earlier, later = Event(lag.earlier, lag.from_finish), Event(lag.later, lag.to_finish)
            self.program.Add(self._time_of(later) - self._time_of(earlier) >= grid.steps(lag.gap))
        for name in self._model.resources:
            self._add_resource(name)
        self.program.Minimize(self._tardiness() if objective == "tardiness" else self._makespan())

    def read(self, solution: Any) -> Timetable:
        starts = [solution.Value(start) for start in self._starts]
        modes = [[solution.Value(flag) for flag in flags].index(1) for flags in self._chosen]
        return self._grid.timetable(starts, modes)

    def _time_of(self, event: Event) -> Any:
        if event.activity == ORIGIN:
            return 0
        return (self._finishes if event.is_finish else self._starts)[event.activity]

    def _add_activity(self, i: int) -> None:
        program, lengths = self.program, self._grid.lengths[i]
        start = program.NewIntVar(0, self._horizon, "")
        if len(lengths) == 1:
            chosen, finish = [program.NewConstant(1)], start + lengths[0]
        else:
            chosen = [program.NewBoolVar("") for _ in lengths]
            program.AddExactlyOne(chosen)
            finish = program.NewIntVar(0, self._horizon, "")
            program.Add(finish == start + sum(n * flag for n, flag in zip(lengths, chosen)))
        if self._first:
            program.AddHint(start, self._first.starts[i])
            for mode, flag in enumerate(chosen if len(chosen) > 1 else []):
                program.AddHint(flag, mode == self._first.modes[i])
        self._starts.append(start)
        self._finishes.append(finish)
        self._chosen.append(chosen)
        interval = program.NewOptionalFixedSizeIntervalVar
        self._intervals.append([interval(start, n, flag, "") for n, flag in zip(lengths, chosen)])

    def _add_resource(self, name: str) -> None:
        resource = self._model.resources[name]
        uses = [
            _Use(i, k, mode.demands[name])
            for i, modes in enumerate(self._model.modes)
            for k, mode in enumerate(modes)
            if name in mode.demands
        ]
        intervals = [self._intervals[use.activity][use.mode] for use in uses]
        units = [use.units for use in uses]
        is_held = any((use.activity, name) in self._model.holds for use in uses)
        if resource.is_consumable:
            spent = sum(use.units * self._is_chosen(use) for use in uses)
            self.program.Add(spent <= resource.capacity)
        elif not (resource.is_machine and set(units) == {1}):
            self.program.AddCumulative(intervals, units, resource.capacity)
        elif not is_held:  # Without the holds, these intervals only slow the solver down.
            self.program.AddNoOverlap(intervals)
        if is_held or resource.longest_changeover:
            self._add_sequence(name, uses)

    def _add_sequence(self, machine: str, uses: list[_Use]) -> None:
        """Keeps every two uses apart: exact unless a detour is quicker than a changeover."""
        for use in uses:
            if setup := self._grid.setup(machine, use.activity):
                is_set_up = self.program.Add(self._starts[use.activity] >= setup)
                is_set_up.OnlyEnforceIf(self._is_chosen(use))
        for one, other in itertools.combinations(uses, 2):
            i, j = one.activity, other.activity
            if i == j:
                continue
            i_leads = self.program.NewBoolVar("")
            if self._first:
                self.program.AddHint(i_leads, self._first.starts[i] < self._first.starts[j])
            for giver, taker, leads in ((i, j, i_leads), (j, i, i_leads.Not())):
                release = self._time_of(self._model.release(giver, machine))
                gap = self._grid.handover(machine, giver, taker)
                follows = self.program.Add(self._starts[taker] >= release + gap)
                follows.OnlyEnforceIf([leads, self._is_chosen(one), self._is_chosen(other)])

    def _is_chosen(self, use: _Use) -> Any:
        return self._chosen[use.activity][use.mode]

    def _makespan(self) -> Any:
        makespan = self.program.NewIntVar(0, self._horizon, "")
        self.program.AddMaxEquality(makespan, self._finishes)
        return makespan

    def _tardiness(self) -> Any:
        costs = []
        for i, due in self._model.dues.items():
            due_step = self._grid.steps(due)
            late = self.program.NewIntVar(0, max(0, self._horizon - due_step), "")
            self.program.Add(late >= self._finishes[i] - due_step)
            costs.append(self._model.weights[i] * late)
        return sum(costs)
