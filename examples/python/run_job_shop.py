"""Follows a long search for a job shop's plan, stops it, and carries the plan out in a simulation.

docs/examples/live-from-python.md walks through it.

Usage: run_job_shop.py HOST:PORT FILE SECONDS
"""

import random
import sys
from pathlib import Path

import grpc
from ballast.v1 import plan_pb2, problem_pb2, scheduler_service_pb2 as api
from ballast.v1.scheduler_service_pb2_grpc import SchedulerServiceStub as Scheduler

FORECAST_INTERVAL = 250


def read_problem(scheduler: Scheduler, path: Path) -> problem_pb2.Problem:
    request = api.ImportProblemRequest(content=path.read_bytes(), coefficient_of_variation=0.2)
    return scheduler.ImportProblem(request).problem


def search(scheduler: Scheduler, problem: problem_pb2.Problem, seconds: float) -> plan_pb2.Plan:
    """Asks for a search of ten minutes, and takes the best plan that it has after `seconds`."""
    options = {"time_limit": {"seconds": 600}, "seed": 1}
    request = api.SolveRequest(problem=problem, options=options, include_plans=True)
    has_plan = is_stopping = False
    for response in scheduler.Solve(request):
        job = response.job
        elapsed = job.progress.elapsed.ToTimedelta().total_seconds()
        if job.HasField("uncertified_plan"):
            has_plan = True
            print(f"{elapsed:4.1f} s  a plan of about {job.progress.robust_makespan:.0f}")
        if has_plan and elapsed >= seconds and not is_stopping:
            is_stopping = True
            scheduler.CancelJob(api.CancelJobRequest(name=job.name))
    if not job.result.HasField("plan"):
        sys.exit(f"No plan. {job.failure or job.result.conflict.description}")
    print(f"Certified: done by {job.result.robust_makespan:.0f} with a chance of 90%.")
    return job.result.plan


def carry_out(scheduler: Scheduler, problem: problem_pb2.Problem, plan: plan_pb2.Plan) -> None:
    """Starts what ConsultPlan says, and records the actual times in `problem`."""
    activities = {activity.id: activity for activity in problem.activities}
    finishes: dict[str, float] = {}  # Of running work. The server never sees them.
    luck = random.Random(1)
    next_forecast = 0
    while True:
        request = api.ConsultPlanRequest(
            problem=problem, plan=plan, include_forecast=problem.now >= next_forecast
        )
        answer = scheduler.ConsultPlan(request)
        if answer.HasField("conflict"):
            sys.exit(answer.conflict.description)
        if answer.HasField("revised_plan"):
            plan = answer.revised_plan
        if answer.HasField("forecast"):
            print(f"{problem.now:6.1f}  forecast: done by {answer.forecast.robust_makespan:.0f}")
            next_forecast += FORECAST_INTERVAL
        for step in answer.start_now:
            activity = activities[step.activity]
            activity.actual_start = problem.now
            shape = activity.duration.normal
            finishes[activity.id] = problem.now + max(0, luck.gauss(shape.mean, shape.stddev))
            print(f"{problem.now:6.1f}  start {activity.id} on {', '.join(activity.demands)}")

        times = list(finishes.values())
        if answer.HasField("ask_again_at"):
            times.append(answer.ask_again_at)
        if not times:
            return
        problem.now = min(times)
        for name in [name for name, finish in finishes.items() if finish <= problem.now]:
            activities[name].actual_finish = finishes.pop(name)


def main(address: str, path: str, seconds: str) -> None:
    with grpc.insecure_channel(address) as channel:
        scheduler = Scheduler(channel)
        problem = read_problem(scheduler, Path(path))
        carry_out(scheduler, problem, search(scheduler, problem, float(seconds)))
    done = sum(activity.HasField("actual_finish") for activity in problem.activities)
    print(f"{problem.now:6.1f}  {done} of {len(problem.activities)} operations are done.")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 4 else sys.exit(__doc__)
