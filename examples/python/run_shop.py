"""Plans a day in a small shop, then runs a simulation of it on what ConsultPlan says.

docs/api.md shows how to generate the stubs, and docs/live.md explains the calls.

Usage: run_shop.py HOST:PORT [order|dispatch]
"""

import random
import sys
from datetime import datetime, timedelta

import grpc
from ballast.v1 import plan_pb2, problem_pb2, scheduler_service_pb2
from ballast.v1.scheduler_service_pb2_grpc import SchedulerServiceStub as Scheduler

OPENING = datetime(2027, 3, 1, 7)
NOON = 300

# Each order's colour, and the likely minutes to cut, weld and paint it.
ORDERS = {
    "gate": ("black", 40, 90, 30),
    "rail": ("white", 25, 60, 35),
    "stair": ("black", 55, 110, 45),
    "frame": ("white", 30, 70, 25),
    "rack": ("black", 20, 45, 20),
}


def clock(minutes: float) -> str:
    return f"{OPENING + timedelta(minutes=minutes):%H:%M}"


def welding_shop() -> problem_pb2.Problem:
    """A saw, two welders, and a booth that is cleaned between colours and closes for lunch."""
    problem = problem_pb2.Problem(time_unit="minutes", start_date=f"{OPENING:%Y-%m-%dT%H:%M}")
    problem.calendars.add(id="painter", breaks=[{"start": NOON, "end": NOON + 30}])
    problem.resources.add(id="saw", capacity=1)
    problem.resources.add(id="welders", capacity=2)
    problem.resources.add(id="booth", capacity=1, default_changeover=15, calendar="painter")
    for order, (colour, *minutes) in ORDERS.items():
        steps = [f"{verb} {order}" for verb in ("cut", "weld", "paint")]
        for step, resource, likely in zip(steps, problem.resources, minutes):
            problem.activities.add(
                id=step,
                duration={"triangular": {"min": 0.7 * likely, "mode": likely, "max": 1.8 * likely}},
                demands={resource.id: 1},
                family=colour,
                on_break="ON_BREAK_RUN_THROUGH",
            )
        for first, second in zip(steps, steps[1:]):
            problem.links.add(predecessor=first, successor=second)
    return problem


class Shop:
    """Stands in for the real one: it does the work, and records the actual times in the problem."""

    def __init__(self, problem: problem_pb2.Problem) -> None:
        self.problem = problem
        self.finishes: dict[str, float] = {}  # Of running work. The planner never sees them.
        self._activities = {activity.id: activity for activity in problem.activities}
        self._luck = random.Random(7)
        problem.now = 0

    def start(self, name: str, remark: str = "") -> None:
        activity = self._activities[name]
        activity.actual_start = self.problem.now
        shape = activity.duration.triangular
        minutes = self._luck.triangular(shape.min, shape.max, shape.mode)
        self.finishes[name] = self.problem.now + minutes
        print(f"{clock(self.problem.now)}  start {name}{remark}")

    def work_until(self, time: float) -> None:
        self.problem.now = time
        for name in [name for name, finish in self.finishes.items() if finish <= time]:
            self._activities[name].actual_finish = self.finishes.pop(name)


def make_plan(scheduler: Scheduler, problem: problem_pb2.Problem, policy: str) -> plan_pb2.Plan:
    options = {"policy": f"POLICY_{policy.upper()}", "iterations": 2000, "seed": 1}
    request = scheduler_service_pb2.SolveRequest(
        problem=problem, options=options, include_plans=True
    )
    for response in scheduler.Solve(request):
        job = response.job
        if job.HasField("uncertified_plan"):
            print(f"A plan to start on, if need be: about {clock(job.progress.robust_makespan)}.")
    print(f"The plan finishes by {clock(job.result.robust_makespan)} with a chance of 90%.")
    return job.result.plan


def run_day(scheduler: Scheduler, shop: Shop, plan: plan_pb2.Plan) -> None:
    told: set[str] = set()
    forecast_time = NOON
    while True:
        now = shop.problem.now
        request = scheduler_service_pb2.ConsultPlanRequest(
            problem=shop.problem, plan=plan, include_forecast=now >= forecast_time
        )
        answer = scheduler.ConsultPlan(request)
        if answer.HasField("conflict"):
            sys.exit(answer.conflict.description)
        if answer.HasField("revised_plan"):
            plan = answer.revised_plan
        for warning in [warning for warning in answer.warnings if warning not in told]:
            print(f"{clock(now)}  {warning}")
            told.add(warning)
        if answer.HasField("forecast"):
            print(f"{clock(now)}  Forecast: done by {clock(answer.forecast.robust_makespan)}.")
            forecast_time += 120
        for changeover in answer.changeovers:
            if changeover.start == now:
                print(f"{clock(now)}  clean the {changeover.resource} for {changeover.to}")
        for step in answer.start_now:
            shop.start(step.activity)

        times = list(shop.finishes.values())
        if answer.HasField("ask_again_at"):
            times.append(answer.ask_again_at)
        if not times:
            return
        shop.work_until(min(times))


def main(address: str, policy: str = "order") -> None:
    with grpc.insecure_channel(address) as channel:
        scheduler = Scheduler(channel)
        shop = Shop(welding_shop())
        plan = make_plan(scheduler, shop.problem, policy)
        shop.start("cut frame", ", whatever the plan says: its customer has called")
        run_day(scheduler, shop, plan)
    done = sum(activity.HasField("actual_finish") for activity in shop.problem.activities)
    print(f"{clock(shop.problem.now)}  {done} of {len(shop.problem.activities)} steps are done.")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)
