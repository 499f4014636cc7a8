"""Compares Ballast's default search with its other methods and with baselines.

Every plan, whoever made it, is measured by `ballast evaluate` on scenarios that no search saw.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path

from . import calendar_blind, generators, priority_rule, replanning, scale, summary, variants
from .program import Ballast, Json, RunError, outcome_of, run_json
from .runs import Run, read_recorded_runs, write_runs

ROOT = Path(__file__).resolve().parents[3]
FLAGS_OF_METHODS = {
    "auto": ("--method", "auto"),
    "dispatch": ("--policy", "dispatch"),
    "paper": ("--method", "paper"),
}
MEASURING_SEED = 1_000_003


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="FOLDER_OR_FILE", help="problems to solve")
    add("--every", type=positive, default=1, metavar="K", help="take every Kth file")
    add("--shops", type=positive, default=0, metavar="N", help="add N generated 10x10 job shops")
    add("--add", nargs="+", choices=variants.FEATURES, default=(), help="to each job shop")
    add("--scale", type=positive, metavar="N", help="only measure growth, on N projects a size")
    add("--replan", action="store_true", help="only measure re-planning after a delay")
    spread = parser.add_mutually_exclusive_group().add_argument
    spread("--sigma", type=float, default=0, help="make fixed durations normal with this deviation")
    spread("--cv", type=float, default=0, help="the same, as a multiple of the mean")
    add("--risk", type=float, default=0.1, help="for the makespan and the lags (default 0.1)")
    add("--objective", choices=("makespan", "tardiness"), default="makespan")
    add("--time-limit", type=float, nargs="+", metavar="S",
        help="several give a plot of quality against time (default 1; 10 with --scale)")
    add("--threads", type=positive, default=1, metavar="N", help="(default 1)")
    add("--seed", type=int, default=1, metavar="N", help="(default 1)")
    add("--methods", nargs="*", choices=(*FLAGS_OF_METHODS, "rule", "blind"),
        default=("auto", "paper"),
        help="Ballast's, the priority rule, or an order found without the calendars "
        "(default auto paper; name none to run CP-SAT alone)")
    add("--cpsat", type=Path, metavar="PYTHON", help="run the baseline with this Python's OR-Tools")
    add("--baseline-time-limit", type=float, nargs="+", metavar="S",
        help="for CP-SAT and blind (default --time-limit)")
    add("--against", type=Path, metavar="RUNS.csv", help="compare with these recorded runs")
    add("--ballast", type=Path, default=ROOT / "build/release/bin/ballast", metavar="PROGRAM")
    add("--out", type=Path, default=ROOT / "build/bench", metavar="FOLDER", help="for the results")
    args = parser.parse_args()
    if bool(args.paths or args.shops) == bool(args.scale):
        parser.error("give either problems (files, folders or --shops) or --scale")
    for path in (*args.paths, args.ballast, args.cpsat):
        if path and not path.exists():
            parser.error(f"{path} does not exist")
    if not (args.methods or args.cpsat):
        parser.error("there is no method to run")
    if args.against and args.against.resolve() == (args.out / "runs.csv").resolve():
        parser.error("this run would overwrite the file of --against; give another --out")
    args.time_limit = sorted(set(args.time_limit or [10 if args.scale else 1]))
    args.baseline_time_limit = sorted(set(args.baseline_time_limit or args.time_limit))
    return args


def list_problems(args: argparse.Namespace, folder: Path) -> list[Path]:
    """The files asked for, with psp9 before psp10, and then shops generated in `folder`."""
    files: list[Path] = []
    for path in args.paths:
        inside = [file for file in path.iterdir() if file.is_file()] if path.is_dir() else [path]
        files += sorted(inside, key=lambda file: (len(file.name), file.name))
    files = files[:: args.every]
    if args.paths and not files:
        raise RunError("there are no files in " + ", ".join(map(str, args.paths)))
    folder.mkdir()
    for seed in range(args.shops):
        files.append(folder / f"shop-{seed}.json")
        files[-1].write_text(json.dumps(generators.job_shop(10, seed)))
    return [write_variant(file, args, folder) for file in files] if args.add else files


def write_variant(shop: Path, args: argparse.Namespace, folder: Path) -> Path:
    problem = Ballast(args.ballast.absolute()).convert(shop)
    variants.add_features(problem, args.add)
    path = folder / shop.absolute().parent.name / f"{'+'.join([shop.stem, *args.add])}.json"
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(problem))
    return path


def name_of(problem: Path) -> str:
    """With the folder, because names repeat from one benchmark set to the next."""
    return f"{problem.absolute().parent.name}/{problem.name}"


def search_options(args: argparse.Namespace, limit: float) -> list[object]:
    return ["--time-limit", limit, "--threads", args.threads, "--seed", args.seed]


def measure(ballast: Ballast, problem: Path, method: str, result: Json) -> tuple[float, ...]:
    """The figures of the result's plan, if it has one."""
    if outcome_of(result) != "PLAN_FOUND":
        return ()
    fresh = ballast.evaluate(problem, result["plan"], MEASURING_SEED)
    if outcome_of(fresh) != "PLAN_FOUND":
        raise RunError(f"{problem}: {method}'s plan is invalid: {fresh['conflict']['description']}")
    return ballast.figures(fresh)


def run(
    ballast: Ballast, problem: Path, method: str, limit: float, args: argparse.Namespace
) -> Run:
    options = search_options(args, limit)
    if method == "cpsat":
        baseline = [args.cpsat, "-B", "-m", f"{__package__}.baseline", ballast.path, problem]
        result = run_json([*baseline, *ballast.options(), "--objective", args.objective, *options])
        seconds = result["solverSeconds"]
    else:
        began = time.monotonic()
        if method == "rule":
            result = priority_rule.solve(ballast, problem, args.seed)
        elif method == "blind":
            result = calendar_blind.solve(ballast, problem, limit, args.threads, args.seed)
        else:
            result = run_json(ballast.solve_command(problem, *FLAGS_OF_METHODS[method], *options))
        seconds = time.monotonic() - began
    setting = name_of(problem), ballast.label(), method, args.threads, limit
    figures = measure(ballast, problem, method, result)
    return Run(*setting, round(seconds, 3), outcome_of(result), *figures)


def compare(ballast: Ballast, args: argparse.Namespace, scratch: Path) -> str:
    """The last method, at its longest limit, is the reference for the others."""
    problems = list_problems(args, scratch / "generated")
    names = [name_of(problem) for problem in problems]
    recorded = read_recorded_runs(args.against, names, ballast.label()) if args.against else []
    trials = [
        (method, limit)
        for method in [*args.methods, *(["cpsat"] if args.cpsat else [])]
        for limit in (args.baseline_time_limit if method in ("blind", "cpsat") else args.time_limit)
    ]

    runs: list[Run] = []
    for done, problem in enumerate(problems):
        print(f"[{done + 1}/{len(problems)}] {names[done]}", file=sys.stderr)
        runs += (run(ballast, problem, method, limit, args) for method, limit in trials)
        write_runs(runs, args.out / "runs.csv")
    series = summary.group(runs + recorded)
    if len(args.time_limit) > 1:
        summary.plot(series, series[-1], args.risk, ballast.cost_name(), args.out / "quality.svg")
    return summary.table(series, series[-1], args.risk, ballast.cost_name())


def main() -> None:
    args = parse_arguments()
    ballast = Ballast(args.ballast.absolute(), args.risk, args.sigma, args.cv, args.objective)
    args.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        if args.scale:
            options = search_options(args, args.time_limit[-1])
            report = scale.measure_growth(ballast, args.scale, options, Path(scratch))
        elif args.replan:
            problems = list_problems(args, Path(scratch) / "generated")
            options = ["--threads", args.threads, "--seed", args.seed]
            report = replanning.compare_with_cold_runs(
                ballast, problems, args.time_limit[-1], options, Path(scratch)
            )
        else:
            report = compare(ballast, args, Path(scratch))
    (args.out / "summary.md").write_text(report + "\n")
    print(report)
    print(f"The results are in {args.out}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except RunError as error:
        sys.exit(str(error))
