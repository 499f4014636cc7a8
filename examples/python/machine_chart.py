"""Draws a machine chart from a Result alone, and prints it as SVG.

docs/api.md shows how to generate the stubs. `ballast solve --save-result` writes the result.

Usage: machine_chart.py RESULT.json > chart.svg
"""

import sys
from pathlib import Path
from xml.etree import ElementTree

from ballast.v1 import result_pb2
from google.protobuf import json_format  # type: ignore[import]

LEFT, WIDTH, ROW = 150, 900, 28


def add(parent: ElementTree.Element, tag: str, text: str = "", **of: object) -> ElementTree.Element:
    child = ElementTree.SubElement(parent, tag, {key: str(value) for key, value in of.items()})
    child.text = text
    return child


def chart(result: result_pb2.Result) -> ElementTree.Element:
    """Work is blue, or red if its due date is at risk. Changeovers are amber, and holds grey."""
    machines = [resource for resource in result.resources if resource.machine]
    activities = {activity.id: activity for activity in result.activities}
    scale = WIDTH / (result.nominal_makespan or 1)
    risk = result.options.risk
    svg = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg")
    svg.set("style", "font: 13px sans-serif")
    svg.set("viewBox", f"0 0 {LEFT + WIDTH + 10} {ROW * (len(machines) + 1)}")

    def bar(row: int, start: float, end: float, colour: str, title: str) -> None:
        place = {"x": LEFT + scale * start, "y": ROW * row + 4, "width": scale * (end - start)}
        shape = add(svg, "rect", "", height=ROW - 8, fill=colour, stroke="white", **place)
        add(shape, "title", title)

    for row, machine in enumerate(machines):
        label = f"{machine.name or machine.id} ({machine.utilisation:.0%})"
        add(svg, "text", label, x=0, y=ROW * row + 19)
        for use in machine.sequence:
            work = activities[use.activity]
            if use.HasField("changeover"):
                change = use.changeover
                bar(row, change.start, change.end, "orange", f"Change over to {change.to}")
            is_late = work.HasField("due_probability") and work.due_probability < 1 - risk
            bar(row, use.start, work.nominal_finish, "crimson" if is_late else "steelblue", work.id)
            if use.release > work.nominal_finish:
                bar(row, work.nominal_finish, use.release, "silver", f"Held by {work.id}")
    span = f"From 0 to {result.nominal_makespan:.0f} {result.time_unit}, at mean durations"
    add(svg, "text", span, x=LEFT, y=ROW * len(machines) + 19)
    return svg


def main(path: str) -> None:
    result = json_format.Parse(Path(path).read_bytes(), result_pb2.Result())
    print(ElementTree.tostring(chart(result), encoding="unicode"))


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
