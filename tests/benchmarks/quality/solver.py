"""Runs OR-Tools CP-SAT for a given CPU time, and keeps every timetable that it finds."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from .formulation import Formulation
from .timetables import Grid, Timetable


@dataclass(frozen=True)
class Effort:
    cpu_seconds: float
    workers: int
    seed: int


@dataclass(frozen=True)
class Findings:
    timetables: list[Timetable]  # The best is last.
    cpu_seconds: float
    proven_optimal: bool
    proven_infeasible: bool


class _Collector(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, formulation: Formulation) -> None:
        super().__init__()
        self._formulation = formulation
        self.timetables: list[Timetable] = []

    def on_solution_callback(self) -> None:
        self.timetables.append(self._formulation.read(self))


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
    grid: Grid, objective: str, first: Timetable | None, effort: Effort
) -> Findings:
    formulation = Formulation(grid, objective, first)
    collector = _Collector(formulation)
    solver = cp_model.CpSolver()
    solver.parameters.num_search_workers = effort.workers
    solver.parameters.random_seed = effort.seed
    began = time.process_time()
    status = _solve(solver, formulation.program, collector, effort.cpu_seconds)
    return Findings(
        ([first] if first else []) + collector.timetables,
        time.process_time() - began,
        proven_optimal=status == cp_model.OPTIMAL,
        proven_infeasible=status == cp_model.INFEASIBLE and grid.is_exact,
    )
