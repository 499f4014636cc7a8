"""A quick timetable for a shop, for CP-SAT to begin from."""

from __future__ import annotations

import math
from collections import defaultdict

from .model import ORIGIN, Event, Lag, Model
from .timetables import Grid, Timetable


class _Board:
    """A timetable that grows by putting one activity at a time last on its machines."""

    def __init__(self, grid: Grid) -> None:
        self._grid, self._model = grid, grid.model
        self.starts: dict[int, int] = {}
        self.modes: dict[int, int] = {}
        self._last_users: dict[str, int] = {}
        self._lags_into: dict[int, list[Lag]] = defaultdict(list)
        for lag in self._model.lags:
            self._lags_into[lag.later].append(lag)

    def earliest_start(self, i: int, mode: int) -> float:
        """Infinite while the activity waits for one that is not placed."""
        times = [
            self._time_of(Event(lag.earlier, lag.from_finish)) + self._grid.steps(lag.gap)
            for lag in self._lags_into[i]
        ]
        for machine in self._model.modes[i][mode].demands:
            times.append(self._grid.setup(machine, i))
            if (giver := self._last_users.get(machine)) is not None:
                release = self._model.release(giver, machine)
                if release != Event(i, is_finish=False):
                    times.append(self._time_of(release) + self._grid.handover(machine, giver, i))
        return max(times, default=0)

    def quickest_mode(self, i: int) -> int:
        lengths = self._grid.lengths[i]
        return min(range(len(lengths)), key=lambda k: self.earliest_start(i, k) + lengths[k])

    def place(self, i: int, mode: int) -> bool:
        start = self.earliest_start(i, mode)
        if start == math.inf:
            return False
        self.starts[i], self.modes[i] = int(start), mode
        self._last_users |= dict.fromkeys(self._model.modes[i][mode].demands, i)
        return True

    def awaited(self) -> set[int]:
        """The activities, not yet placed, that would end a hold."""
        releases = (self._model.release(i, machine) for machine, i in self._last_users.items())
        return {release.activity for release in releases} - self.starts.keys()

    def _time_of(self, event: Event) -> float:
        i = event.activity
        if i not in self.starts:
            return 0 if i == ORIGIN else math.inf
        return self.starts[i] + (self._grid.lengths[i][self.modes[i]] if event.is_finish else 0)


def _is_shop(model: Model) -> bool:
    demands = (d for modes in model.modes for mode in modes for d in mode.demands.items())
    only_machines = all(model.resources[name].is_machine and units == 1 for name, units in demands)
    return only_machines and all(lag.is_forward for lag in model.lags)


def _fill_greedily(board: _Board, model: Model) -> bool:
    """Next is what can start first, and has most work after it. Holds are ended before all else."""
    tails, unplaced = model.tails(), set(range(len(model.ids)))
    while unplaced:
        modes = {i: board.quickest_mode(i) for i in board.awaited() or unplaced}
        first = min(modes, key=lambda i: (board.earliest_start(i, modes[i]), -tails[i]))
        if not board.place(first, modes[first]):
            return False
        unplaced.remove(first)
    return True


def list_schedule(grid: Grid, like: Timetable | None) -> Timetable | None:
    """With the order and modes of `like`, if given. None if it is no shop, or holds deadlock."""
    if not _is_shop(grid.model):
        return None
    board = _Board(grid)
    if like:
        is_complete = all(board.place(i, like.modes[i]) for i in like.order())
    else:
        is_complete = _fill_greedily(board, grid.model)
    if not is_complete:
        return None
    everyone = range(len(grid.lengths))
    return grid.timetable([board.starts[i] for i in everyone], [board.modes[i] for i in everyone])
