"""Sums up the CSV files of paper_experiments: prints Markdown tables and saves plots beside them.

Usage: report.py FOLDER
"""

import csv
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean, geometric_mean, median, stdev
from typing import Any

from matplotlib.figure import Figure

Row = dict[str, Any]

SETS = ("J10", "J20", "J30")
SIGMAS = (0.1, 0.5, 1, 2)
RISKS = (0.01, 0.05, 0.1, 0.2)
COLOURS = {"SLA": "#0072b2", "GNLA": "#d55e00"}
VARIANTS = ("plain", "+", "+RC", "+OG", "+OG+RC")


def read(path: Path) -> list[Row]:
    def parse(text: str) -> float | str:
        try:
            return float(text)
        except ValueError:
            return text

    with path.open(newline="") as file:
        return [{name: parse(text) for name, text in row.items()} for row in csv.DictReader(file)]


def where(rows: list[Row], **values: object) -> list[Row]:
    return [row for row in rows if all(row[name] == value for name, value in values.items())]


def column(rows: list[Row], name: str, **values: object) -> list[float]:
    return [row[name] for row in where(rows, **values)]


def paired(rows: list[Row]) -> list[Row]:
    """Keeps the cases in which every search found a plan, so that like is compared with like."""
    cases = defaultdict(list)
    for row in rows:
        cases[row["set"], row["instance"], row["sigma"], row["risk"], row["seed"]].append(row)
    searches = max(map(len, cases.values()))
    return [row for case in cases.values() if len(case) == searches for row in case]


def ratios(above: Sequence[float], below: Sequence[float]) -> list[float]:
    return [a / b for a, b in zip(above, below, strict=True)]


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        cells = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row)
        print("|", " | ".join(cells), "|")


def panels(count: int, same_scale: bool = False) -> tuple[Figure, Any]:
    figure = Figure(figsize=(10, 3.2), dpi=90, layout="constrained")
    axes = figure.subplots(1, count, sharey=same_scale)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def plot_bounds(panel: Any, places: Sequence[float], cases: list[list[Row]], first: bool) -> None:
    """Draws each fitness's typical bound and simulated quantile, with a point for each case."""
    for fitness, colour in COLOURS.items():
        for name, style, label in (("bound", "o-", "bound"), ("quantile", "--", "plan, simulated")):
            means = [geometric_mean(column(case, name, fitness=fitness)) for case in cases]
            legend = f"{fitness} {label}" if first else None
            panel.plot(places, means, style, color=colour, markersize=3, label=legend)


def figure_6(rows: list[Row]) -> Figure:
    figure, axes = panels(len(SETS))
    for panel, name in zip(axes, SETS):
        for group, risk in enumerate(RISKS):
            cases = [where(rows, set=name, risk=risk, sigma=sigma) for sigma in SIGMAS]
            plot_bounds(panel, range(4 * group, 4 * group + 4), cases, first=group == 0)
        panel.set_xticks([4 * group + 1.5 for group in range(4)], map(str, RISKS))
        panel.set(title=name, xlabel="risk ε; σ = 0.1, 0.5, 1, 2 in each", yscale="log")
    axes[0].set_ylabel("makespan (geometric mean)")
    axes[-1].legend(*axes[0].get_legend_handles_labels(), frameon=False, fontsize="small",
                    loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def figure_7(rows: list[Row]) -> Figure:
    figure, axes = panels(2)
    risks = sorted(set(column(rows, "risk", set="J10")))
    for panel, sigma in zip(axes, (1, 2)):
        cases = [where(rows, set="J10", risk=risk, sigma=sigma) for risk in risks]
        plot_bounds(panel, risks, cases, first=True)
        panel.set(title=f"J10, σ = {sigma}", xlabel="risk ε", xscale="log", ylim=0)
        panel.set_xticks(risks, map(str, risks))
    axes[0].set_ylabel("makespan (geometric mean)")
    axes[0].legend(frameon=False, fontsize="small")
    return figure


def figure_8(rows: list[Row]) -> Figure:
    figure, axes = panels(len(SETS))
    for panel, name in zip(axes, SETS):
        for fitness, colour in COLOURS.items():
            curve = where(rows, set=name, fitness=fitness)
            times, percents = column(curve, "makespan"), column(curve, "percent")
            label = f"{fitness} plan, bound {curve[0]['bound']:,.0f}"
            panel.plot(times, percents, color=colour, label=label)
        title = f"{name} PSP{curve[0]['instance']:g}, σ = 1, ε = {curve[0]['risk']}"
        panel.set(title=title, xlabel="simulated makespan")
        panel.legend(frameon=False, fontsize="small", loc="upper center",
                     bbox_to_anchor=(0.5, -0.25))
    axes[0].set_ylabel("% of scenarios finished")
    return figure


def change(rows: list[Row], name: str, variant: str, **values: object) -> tuple[float, float]:
    """The percentage by which a variant moves the plain search's figure, and its standard error."""
    ours, plain = (column(rows, name, variant=v, **values) for v in (variant, "plain"))
    logs = [math.log(ratio) for ratio in ratios(ours, plain)]
    return 100 * math.expm1(fmean(logs)), 100 * stdev(logs) / math.sqrt(len(logs))


def figure_9(rows: list[Row]) -> Figure:
    figure, axes = panels(len(SETS), same_scale=True)
    for panel, name in zip(axes, SETS):
        for offset, (fitness, colour) in zip((-0.2, 0.2), COLOURS.items()):
            changes, errors = zip(*(change(rows, "bound", v, set=name, fitness=fitness)
                                    for v in VARIANTS[1:]))
            places = [place + offset for place in range(len(VARIANTS) - 1)]
            panel.bar(places, changes, 0.4, yerr=errors, color=colour, label=fitness)
        panel.axhline(0, color="black", linewidth=0.8)
        panel.set_xticks(range(len(VARIANTS) - 1), VARIANTS[1:])
        panel.set_title(name)
    axes[0].set_ylabel("bound against the plain search, %")
    axes[0].legend(frameon=False, fontsize="small", loc="lower left")
    return figure


def print_bounds(rows: list[Row]) -> None:
    def summary(name: str, risk: float) -> list[object]:
        sla, gnla = (where(rows, set=name, risk=risk, fitness=fitness) for fitness in COLOURS)
        bounds = ratios(column(gnla, "bound"), column(sla, "bound"))
        looseness = [geometric_mean(ratios(column(r, "bound"), column(r, "quantile")))
                     for r in (sla, gnla)]
        means = geometric_mean(ratios(column(gnla, "mean"), column(sla, "mean")))
        wins = fmean(ratio < 1 for ratio in bounds)
        return [name, risk, len(sla), geometric_mean(bounds), wins, *looseness, means]

    header = ["set", "ε", "cases", "GNLA / SLA", "share with GNLA lower", "SLA / simulated",
              "GNLA / simulated", "mean makespan, GNLA plan / SLA plan"]
    print_table("SLA against GNLA (geometric means)", header,
                (summary(s, r) for s in SETS for r in RISKS))


def print_variants(rows: list[Row]) -> None:
    for name in ("bound", "quantile"):
        print_table(
            f"Variants: change in the {name} from the plain search, % ± standard error",
            ["set", "fitness", "cases", *VARIANTS[1:]],
            ([s, f, len(where(rows, set=s, fitness=f, variant="plain")),
              *("{:+.1f} ± {:.1f}".format(*change(rows, name, v, set=s, fitness=f))
                for v in VARIANTS[1:])]
             for f in COLOURS for s in SETS))
    seconds = {v: column(rows, "cpu_seconds", set="J30", variant=v) for v in VARIANTS}
    print_table("CPU seconds on J30", ["variant", "mean", "most"],
                ([v, fmean(values), max(values)] for v, values in seconds.items()))


def print_infeasibility(rows: list[Row]) -> None:
    names = ("no_timetable", "lag_risk")
    table: list[list[object]] = [[f"PSP{row['instance']:g}", *(row[name] for name in names)]
                                 for row in rows if row["instance"] in (1, 3, 4, 5, 13)]
    table.append([f"mean of {len(rows)}", *(fmean(column(rows, name)) for name in names)])
    table.append(["share at 0", *(fmean(row[name] == 0 for row in rows) for name in names)])
    print_table("Infeasibility on J10", ["instance", "no timetable exists", "lag risk"], table)


def print_job_shops(rows: list[Row]) -> None:
    def summary(size: int, level: float) -> list[object]:
        shops = where(rows, size=size, level=level)
        best = column(shops, "default_simulated")
        means = [fmean(ratios(column(shops, name), best)) for name in ("gnla", "simulated")]
        return [f"{size}×{size}", level, *means, max(column(shops, "cpu_seconds"))]

    print_table("Job shops, over the simulated bound of the default search",
                ["size", "level", "GNLA bound", "its plan, simulated", "most CPU seconds"],
                (summary(size, level) for size in (4, 6, 10) for level in (0.1, 0.5, 1)))


def print_tightness(rows: list[Row]) -> None:
    shares = {name: ratios(column(rows, name), column(rows, "simulated"))
              for name in ("chernoff", "anyCorrelation", "sla", "gnla")}
    print_table("Good 10×10 plans: each bound over the simulated one",
                ["bound", "mean", "median", "most"],
                ([name, fmean(each), median(each), max(each)] for name, each in shares.items()))


def main(folder: Path) -> None:
    bounds, variants = (paired(read(folder / name)) for name in ("bounds.csv", "variants.csv"))
    pairs = read(folder / "pairs.csv")
    print_table("Selected pairs", ["set", "mean"],
                ([name, fmean(column(pairs, "pairs", set=name))] for name in SETS))
    print_infeasibility(read(folder / "infeasibility.csv"))
    print_bounds(bounds)
    print_variants(variants)
    print_job_shops(read(folder / "job_shops.csv"))
    print_tightness(read(folder / "tightness.csv"))
    figures = {6: figure_6(bounds), 7: figure_7(bounds),
               8: figure_8(read(folder / "makespans.csv")), 9: figure_9(variants)}
    for number, figure in figures.items():
        figure.savefig(folder / f"paper-figure-{number}.png")
    print(f"\nThe plots and CSV files are in {folder}.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
