"""Problems to solve, and a check of their results that shares no code with the solver."""

import itertools
import random
from typing import Any

from live.api import PLAN_FOUND

UNTIL_CANCELLED = {"seconds": 600}


def seconds(count: float) -> dict[str, int]:
    return {"seconds": int(count), "nanos": round(count % 1 * 1e9)}


def job_shop(size: int, seed: int = 1) -> dict[str, Any]:
    """`size` orders, each of which visits `size` machines in turn."""
    draw = random.Random(seed)
    activities, links = [], []
    for order in range(size):
        for step, machine in enumerate(draw.sample(range(size), size)):
            duration = {"normal": {"mean": draw.randint(5, 50), "stddev": 1}}
            name = f"{order}.{step}"
            activities.append({"id": name, "duration": duration, "demands": {f"M{machine}": 1}})
            if step > 0:
                links.append({"predecessor": f"{order}.{step - 1}", "successor": name})
    resources = [{"id": f"M{machine}", "capacity": 1} for machine in range(size)]
    return dict(name=f"Shop {seed}", resources=resources, activities=activities, links=links)


def check_plan(shop: dict[str, Any], result: Any) -> None:
    """Fails unless the result's plan has no cycle and puts each machine's work in one order."""
    if result.outcome != PLAN_FOUND:
        raise AssertionError(f"no plan: {result}")
    later: dict[str, set[str]] = {activity["id"]: set() for activity in shop["activities"]}
    for link in shop["links"]:
        later[link["predecessor"]].add(link["successor"])
    for edge in result.plan.edges:
        later[edge.predecessor].add(edge.successor)
    for middle, first in itertools.product(later, later):
        if middle in later[first]:
            later[first] |= later[middle]
    if any(name in later[name] for name in later):
        raise AssertionError("the plan has a cycle")
    for a, b in itertools.combinations(shop["activities"], 2):
        ordered = a["id"] in later[b["id"]] or b["id"] in later[a["id"]]
        if a["demands"] == b["demands"] and not ordered:
            raise AssertionError(f"{a['id']} and {b['id']} can clash")
