"""Runs the parts named, or all of them, and fails if one misses its target."""

import argparse
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from soak import databases, disks, faults, load, neighbours, stopping, upgrade

PARTS = {
    "replicas": faults.replicas,
    "disk": disks.disk,
    "expiry": disks.expiry,
    "failover": faults.failover,
    "promotion": databases.promotion,
    "silence": databases.silence,
    "connections": databases.connections,
    "pooler": databases.pooler,
    "upgrade": upgrade.upgrade,
    "fairness": neighbours.fairness,
    "proxy": neighbours.proxy,
    "oversize": neighbours.oversize,
    "memory": load.memory,
    "latency": load.latency,
    "scaling": load.scaling,
    "overhead": load.overhead,
    "cancel": stopping.cancel,
    "deadline": stopping.deadline,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev soak", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    names = parser.parse_args().parts or list(PARTS)
    if unknown := set(names) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    all_met = True
    for name in names:
        with ExitStack() as stack:
            directory = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            for figure in PARTS[name](stack, directory):
                verdict = "ok" if figure.met else "MISSED"
                print(f"{verdict:6} {name}: {figure.what}: {figure.measured} ({figure.target})")
                sys.stdout.flush()
                all_met &= figure.met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
