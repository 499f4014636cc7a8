"""Short timetables for fixed durations, from OR-Tools CP-SAT."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ortools.sat.python import cp_model

from .model import ORIGIN, Model


@dataclass
class Timetables:
    """What one run of the solver found. Times are in whole steps."""

    lengths: list[int]
    starts: list[list[int]] = field(default_factory=list)  # Each shorter than the one before.
    cpu_seconds: float = 0
    proven_infeasible: bool = False


class _Collector(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, variables: Sequence[Any], found: Timetables) -> None:
        super().__init__()
        self._variables, self._found = variables, found

    def on_solution_callback(self) -> None:
        self._found.starts.append([self.Value(variable) for variable in self._variables])


def _exact_resolution(model: Model) -> int | None:
    """The fewest steps in a unit of time, up to 100, that make every stated time whole."""
    times = [d.mean for d in model.durations] + [lag.gap for lag in model.lags]
    for steps in (1, 10, 100):
        if all(math.isclose(value * steps, round(value * steps)) for value in times):
            return steps
    return None


def _formulate(model: Model, lengths: Sequence[int], gaps: Sequence[int]) -> tuple[Any, list[Any]]:
    """The solver's model, and its variables for the starts."""
    reach = dict(enumerate(lengths)) | {ORIGIN: 0}
    for lag, gap in zip(model.lags, gaps):
        offset = lengths[lag.earlier] if lag.from_finish else 0
        reach[lag.earlier] = max(reach[lag.earlier], offset + gap)
    horizon = sum(reach.values())

    program = cp_model.CpModel()
    starts = [program.NewIntVar(0, horizon, name) for name in model.ids]

    def event(activity: int, finish: bool) -> Any:
        return 0 if activity == ORIGIN else starts[activity] + (lengths[activity] if finish else 0)

    for lag, gap in zip(model.lags, gaps):
        program.Add(event(lag.later, lag.to_finish) - event(lag.earlier, lag.from_finish) >= gap)
    intervals = [program.NewFixedSizeIntervalVar(*span, "") for span in zip(starts, lengths)]
    for resource, capacity in model.capacities.items():
        uses = {i: held[resource] for i, held in enumerate(model.demands) if resource in held}
        if capacity == 1 and set(uses.values()) == {1}:
            program.AddNoOverlap([intervals[i] for i in uses])
        else:
            program.AddCumulative([intervals[i] for i in uses], list(uses.values()), capacity)
    makespan = program.NewIntVar(0, horizon, "makespan")
    program.AddMaxEquality(makespan, [event(i, True) for i in range(len(starts))])
    program.Minimize(makespan)
    return program, starts


def _solve(solver: Any, program: Any, collector: _Collector, cpu_seconds: float) -> Any:
    """The solver's own limit is on wall time, of which a busy machine would give it only part."""
    end = time.process_time() + cpu_seconds
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.005):
            if time.process_time() >= end:
                collector.StopSearch()  # The solver's own does nothing in OR-Tools 9.6.

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return solver.Solve(program, collector)
    finally:
        done.set()
        watcher.join()


def find_timetables(
    model: Model, padding: float, cpu_seconds: float, workers: int, seed: int
) -> Timetables:
    """Minimises the makespan with each duration `padding` deviations above its mean."""
    exact = _exact_resolution(model)
    resolution = max(exact or 100, 10 if padding else 1)

    def steps(value: float) -> int:
        return math.ceil(value * resolution - 1e-6)

    found = Timetables([steps(duration.at(padding)) for duration in model.durations])
    program, starts = _formulate(model, found.lengths, [steps(lag.gap) for lag in model.lags])
    solver = cp_model.CpSolver()
    solver.parameters.num_search_workers = workers
    solver.parameters.random_seed = seed
    began = time.process_time()
    status = _solve(solver, program, _Collector(starts, found), cpu_seconds)
    found.cpu_seconds = time.process_time() - began
    found.proven_infeasible = status == cp_model.INFEASIBLE and bool(exact) and not padding
    return found
