"""Turns a timetable into an order of work that holds for any durations."""

from __future__ import annotations

from collections import defaultdict

from .model import ORIGIN, Event, Model
from .program import Json
from .timetables import Timetable


def _edge(model: Model, release: Event, taker: int) -> Json:
    ends = {"predecessor": model.ids[release.activity], "successor": model.ids[taker]}
    return ends | {"fromStart": not release.is_finish}


def chain(model: Model, timetable: Timetable) -> Json:
    """A plan that hands resources on as the timetable does, adding as few new waits as it can."""
    starts = timetable.starts
    modes = [choices[k] for choices, k in zip(model.modes, timetable.modes)]
    links_into = defaultdict(list)
    for lag in model.lags:
        if lag.is_forward and lag.earlier != ORIGIN:
            links_into[lag.later].append(lag)
    finishes = {i: start + timetable.lengths[i] for i, start in enumerate(starts)} | {ORIGIN: -1}
    done_before: dict[int, set[int]] = defaultdict(lambda: {ORIGIN})
    holders = {name: {ORIGIN: resource.capacity} for name, resource in model.resources.items()}
    edges = []
    for i in timetable.order():
        known = done_before[i]
        for lag in links_into[i]:
            known |= done_before[lag.earlier] | ({lag.earlier} if lag.from_finish else set())
        for resource, needed in modes[i].demands.items():
            if model.resources[resource].is_consumable:
                continue
            spare = holders[resource]
            spare[i] = needed
            while needed:
                idle = (k for k in spare if k != i and finishes[k] <= starts[i])
                giver = min(idle, key=lambda k: (k not in known, finishes[k]))
                taken = min(needed, spare[giver])
                needed -= taken
                spare[giver] -= taken
                if not spare[giver]:
                    del spare[giver]
                release = model.release(giver, resource)
                if release.activity != i and release.activity not in known:
                    edges.append(_edge(model, release, i))
                    known |= done_before[giver] | {giver}
    chosen = {name: mode.id for name, mode in zip(model.ids, modes) if mode.id}
    return {"edges": edges, "modes": chosen}
