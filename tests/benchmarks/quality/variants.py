"""Adds the features of real shops to a job shop in Ballast's JSON form."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Sequence
from typing import Any

from .model import Model
from .program import Json, RunError

FAMILIES = ("red", "green", "blue", "white")
WORKDAYS = [f"WEEKDAY_{day}" for day in ("MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY")]
SHIFTS = {"day": "08:00-16:00", "two-shift": "06:00-22:00", "night": "20:00-06:00"}


def _scaled(stated: Any, factor: float) -> Any:
    if isinstance(stated, dict):
        return {k: v if k == "weights" else _scaled(v, factor) for k, v in stated.items()}
    return [value * factor for value in stated] if isinstance(stated, list) else stated * factor


def scale_durations(activity: Json, factor: float) -> None:
    for part in (activity, *activity.get("modes", [])):
        if "duration" in part:
            part["duration"] = _scaled(part["duration"], factor)


def _jobs(shop: Json) -> list[list[Json]]:
    """Each job's steps, in order."""
    steps = {step["id"]: step for step in shop["activities"]}
    links = shop.get("links", [])
    following = {link["predecessor"]: link["successor"] for link in links}
    later_steps = set(following.values())
    if len(later_steps) < len(links):
        raise RunError("--add needs job shops: problems whose links form separate chains")
    jobs = [[step] for name, step in steps.items() if name not in later_steps]
    for job in jobs:
        while job[-1]["id"] in following:
            job.append(steps[following[job[-1]["id"]]])
    return jobs


def _add_choices(shop: Json) -> None:
    """Each step that has no modes can also run on one other machine, which takes a fifth longer."""
    draw = random.Random(0)
    for step in itertools.chain(*_jobs(shop)):
        if "modes" not in step:
            usual = step.pop("demands", {})
            spare = draw.choice([r["id"] for r in shop["resources"] if r["id"] not in usual])
            slower = _scaled(step.get("duration", {}), 1.2)
            step["modes"] = [
                {"id": "usual", "demands": usual},
                {"id": "spare", "demands": {spare: 1}, "duration": slower},
            ]


def _add_changeovers(shop: Json) -> None:
    """Jobs take the families in turn. No change takes over twice another, so no detour pays."""
    for job, family in zip(_jobs(shop), itertools.cycle(FAMILIES)):
        for step in job:
            step["family"] = family
    draw = random.Random(0)
    for machine in shop["resources"]:
        machine["changeovers"] = [
            {"from": before, "to": after, "time": draw.randint(20, 40)}
            for before, after in itertools.permutations(FAMILIES, 2)
        ]


def _add_holds(shop: Json) -> None:
    for job in _jobs(shop):
        for step, next_step in itertools.pairwise(job):
            step["holds"] = [{"until": next_step["id"], "end": "END_START"}]


def _add_due_dates(shop: Json) -> None:
    """A job is due after 1.5 times its work. Of five jobs, one weighs 4, three 2 and one 1."""
    model = Model(shop, sigma=0, cv=0)
    work_from = dict(zip(model.ids, model.tails()))
    for job, weight in zip(_jobs(shop), itertools.cycle((4, 2, 2, 2, 1))):
        job[-1] |= {"due": round(1.5 * work_from[job[0]["id"]]), "weight": weight}


def _add_shifts(shop: Json) -> None:
    """Durations count tenths of an hour. Machines take the shifts, or no calendar, in turn."""
    shop |= {"timeUnit": "hours", "startDate": "2027-01-04T06:00"}
    shop["calendars"] = [
        {"id": shift, "week": [{"days": WORKDAYS, "hours": [hours]}]}
        for shift, hours in SHIFTS.items()
    ]
    for machine, shift in zip(shop["resources"], itertools.cycle([*SHIFTS, ""])):
        machine["calendar"] = shift
    for step in shop["activities"]:
        scale_durations(step, 0.1)


FEATURES: dict[str, Callable[[Json], None]] = {
    "choices": _add_choices,
    "changeovers": _add_changeovers,
    "holds": _add_holds,
    "due-dates": _add_due_dates,
    "shifts": _add_shifts,
}


def add_features(shop: Json, features: Sequence[str]) -> None:
    for feature in features:
        FEATURES[feature](shop)
