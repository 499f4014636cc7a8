"""Picks the best of a baseline's orders by simulation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from .program import Ballast, Json, outcome_of


class Selection:
    """Keeps the best plan offered: the lag risk down to its target first, then the cost.

    An order is tried with the start rules of each of `stand_ins`, which are versions of the
    problem with ever wider ranges of durations. With none, it gets the problem's own rules.
    """

    def __init__(
        self, ballast: Ballast, problem: Path, seed: int, stand_ins: Sequence[Path] = ()
    ) -> None:
        self._ballast, self._problem = ballast, problem
        self._seed, self._stand_ins = seed, stand_ins
        self._target = 0.97 * ballast.risk  # Below the risk by the sampling error.
        self._best: Json | None = None
        self._score = (math.inf, math.inf)
        self._seen: list[Json] = []

    def offer(self, order: Json) -> None:
        """`order` is a plan without start rules."""
        if order in self._seen:
            return
        self._seen.append(order)
        for plan in self._plans(order):
            result = self._ballast.evaluate(self._problem, plan, self._seed)
            if outcome_of(result) != "PLAN_FOUND":
                return
            cost, lag_risk = self._ballast.figures(result)
            score = max(lag_risk, self._target), cost
            if score < self._score:
                self._score, self._best = score, result["plan"]
            if (self._target, cost) >= self._score:
                return  # Wider ranges would only cost more.

    def result(self) -> Json:
        outcome = "NO_PLAN_FOUND" if self._best is None else "PLAN_FOUND"
        return {"outcome": outcome, "plan": self._best}

    def _plans(self, order: Json) -> Iterator[Json]:
        if not self._stand_ins:
            yield order
        for stand_in in self._stand_ins:
            derived = Ballast(self._ballast.path).evaluate(stand_in, order, self._seed)
            if outcome_of(derived) == "PLAN_FOUND":
                yield derived["plan"]
