"""The baseline for shifts: orders found with the calendars left out, then run with them."""

from __future__ import annotations

import json
import tempfile
from dataclasses import replace
from pathlib import Path

from .program import Ballast, Json, outcome_of, run_json
from .selection import Selection
from .variants import scale_durations

# The search cannot see what the breaks will cost an order, so luck counts for more than depth.
SEARCHES = 8

MINUTES_A_DAY = 24 * 60


def _minutes_in(period: str) -> int:
    """Of a period such as "22:00-06:00"."""
    opens, closes = (60 * int(clock[:-3]) + int(clock[-2:]) for clock in period.split("-"))
    return closes - opens + (MINUTES_A_DAY if closes <= opens else 0)


def _working_share(calendar: Json) -> float:
    """Of an ordinary week."""
    minutes = sum(
        len(entry["days"]) * _minutes_in(period)
        for entry in calendar.get("week", [])
        for period in entry.get("hours", [])
    )
    return minutes / (7 * MINUTES_A_DAY) or 1


def _remove_calendars(problem: Json) -> None:
    """Stretches each activity instead, by the share of the week that its scarcest calendar has."""
    shares = {c["id"]: _working_share(c) for c in problem.pop("calendars", [])}

    def take_share(part: Json) -> float:
        return shares.get(part.pop("calendar", ""), 1)

    of_resources = {r["id"]: take_share(r) for r in problem.get("resources", [])}
    for link in problem.get("links", []):
        link.pop("calendar", None)
    for activity in problem["activities"]:
        used = (of_resources[name] for name in activity.get("demands", {}))
        scale_durations(activity, 1 / min([take_share(activity), *used]))


def solve(ballast: Ballast, problem: Path, seconds: float, threads: int, seed: int) -> Json:
    """Only the searches count against `seconds`. The choice among their orders sees calendars."""
    blind = run_json([ballast.path, "convert", problem, *ballast.spread()])
    _remove_calendars(blind)
    as_stated = replace(ballast, sigma=0, cv=0)
    selection = Selection(ballast, problem, seed)
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(blind, file)
        file.flush()
        for k in range(SEARCHES):
            limits = ["--time-limit", seconds / SEARCHES, "--threads", threads, "--seed", seed + k]
            result = run_json(as_stated.solve_command(Path(file.name), *limits))
            if outcome_of(result) == "PLAN_FOUND":
                selection.offer(result["plan"] | {"startRules": []})
    return selection.result()
