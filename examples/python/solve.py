"""Solves a small project on a Ballast server. docs/api.md shows how to generate the stubs.

Usage: solve.py HOST:PORT
"""

import sys

import grpc
from ballast.v1 import problem_pb2, result_pb2, scheduler_service_pb2, scheduler_service_pb2_grpc


def slab() -> problem_pb2.Problem:
    """A pour that must be floated two to four hours later, by a crew that has other work."""
    problem = problem_pb2.Problem(name="Slab", time_unit="hours")
    problem.resources.add(id="crew", capacity=4)
    for name, least, likely, most, crew in [
        ("form", 6, 8, 14, 3),
        ("pour", 2, 3, 4, 2),
        ("float", 1, 2, 3, 2),
        ("drains", 3, 4, 8, 3),
    ]:
        duration = {"triangular": {"min": least, "mode": likely, "max": most}}
        problem.activities.add(id=name, duration=duration, demands={"crew": crew})
    problem.links.add(predecessor="form", successor="pour")
    problem.links.add(predecessor="pour", successor="float", min_lag=2, max_lag=4)
    return problem


def main(address: str) -> int:
    request = scheduler_service_pb2.SolveRequest(problem=slab(), options={"risk": 0.1})
    large_results = [("grpc.max_receive_message_length", -1)]
    with grpc.insecure_channel(address, large_results) as channel:
        for response in scheduler_service_pb2_grpc.SchedulerServiceStub(channel).Solve(request):
            job = response.job
            if job.progress.HasField("robust_makespan"):
                print(f"best so far: {job.progress.robust_makespan:.1f}", file=sys.stderr)

    if job.result.outcome != result_pb2.OUTCOME_PLAN_FOUND:
        print("No plan.", job.failure or job.result.conflict.description, file=sys.stderr)
        return 1
    print(f"Finishes within {job.result.robust_makespan:.1f} hours with a chance of 90%.")
    for edge in job.result.plan.edges:
        print(f"{edge.successor} waits for {edge.predecessor}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
