"""Runs clang-tidy on the C++ sources given, with those of one target as one translation unit.

Nearly all of clang-tidy's time goes on library headers, and this way it sees them once for each
target instead of once for each file. The price is that two files of a target must not define the
same name, even in their anonymous namespaces.

Usage: tidy.py BUILD_FOLDER SOURCE...
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def group_by_target(build: Path, sources: list[Path]) -> list[list[Path]]:
    """The largest groups come first, so that no core is left with one at the end."""
    targets = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if target := re.search(r"CMakeFiles/([^/]+)\.dir/", entry["command"]):
            targets[Path(entry["file"]).resolve()] = target[1]
    groups: dict[object, list[Path]] = {}
    for source in sources:
        includes_itself = "HWY_TARGET_INCLUDE" in source.read_text()
        key = source if includes_itself else targets.get(source, source)
        groups.setdefault(key, []).append(source)
    return sorted(groups.values(), key=len, reverse=True)


def passes(build: Path, group: list[Path]) -> bool:
    *others, last = group
    flags = ["-Wno-unknown-warning-option", *(f"-include{source}" for source in others)]
    command = ["clang-tidy", "-p", str(build), "--quiet", str(last)]
    command += [f"--extra-arg={flag}" for flag in flags]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        print(run.stdout, run.stderr, sep="", flush=True)
    return run.returncode == 0


def main() -> int:
    build, *sources = (Path(argument).resolve() for argument in sys.argv[1:])
    groups = group_by_target(build, sources)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda group: passes(build, group), groups))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
