"""Seeded problems in Ballast's JSON form."""

from __future__ import annotations

import random

from .program import Json


def _normal(mean: float, stddev: float) -> Json:
    return {"normal": {"mean": mean, "stddev": round(stddev, 3)}}


def job_shop(size: int, seed: int) -> Json:
    """A square shop with random routes. Means are 1 to 99, and each deviation is up to its mean."""
    draw = random.Random(seed)
    machines = [f"M{k}" for k in range(size)]
    activities, links = [], []
    for job in range(1, size + 1):
        steps = [f"J{job}.{step}" for step in range(1, size + 1)]
        for step, machine in zip(steps, draw.sample(machines, size)):
            mean = draw.randint(1, 99)
            duration = _normal(mean, draw.uniform(0, mean))
            activities.append({"id": step, "duration": duration, "demands": {machine: 1}})
        links += [{"predecessor": a, "successor": b} for a, b in zip(steps, steps[1:])]
    resources = [{"id": machine, "capacity": 1} for machine in machines]
    return {"resources": resources, "activities": activities, "links": links}


def project(size: int, seed: int) -> Json:
    """A project in which each activity follows two recent ones and needs two of five crews.

    One activity in fifty instead follows only the one before it, within a maximum lag. Doing the
    activities in the order of their numbers keeps every lag, so there is always a plan.
    """
    draw = random.Random(seed)
    crews = [f"crew{k}" for k in range(5)]
    activities: list[Json] = []
    links: list[Json] = []
    for i in range(size):
        mean = draw.randint(1, 10)
        demands = {crew: draw.randint(1, 10) for crew in draw.sample(crews, 2)}
        activities.append({"id": str(i), "duration": _normal(mean, 0.2 * mean), "demands": demands})
        if i % 50 == 49:
            links.append({"predecessor": str(i - 1), "successor": str(i), "maxLag": 10})
        elif i >= 10:
            recent = draw.sample(range(max(0, i - 100), i), 2)
            links += [{"predecessor": str(k), "successor": str(i)} for k in recent]
    resources = [{"id": crew, "capacity": 20} for crew in crews]
    return {"resources": resources, "activities": activities, "links": links}
