"""Default `design` on seeded, sensible problems, each judged by the tests' own audit.

Usage: python benchmarks/robustness.py [--count 200] [--first 0] [--workers 2]     (needs the test extra)

It exits with 1 if any crashes or is wrongly called valid, if under 98% give a truss, or if under 95% pass.
"""

from __future__ import annotations

import argparse
import os
import statistics
import sys
import time
from collections import Counter
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.append(str(Path(__file__).parent.parent / "tests"))

from random_problems import random_problem

import compas_stm as stm

from builders import assert_valid


class Outcome(NamedTuple):
    name: str
    dimension: int
    verdict: str
    seconds: float
    members: int
    detail: str


def attempt(seed: int) -> Outcome:
    problem, start = random_problem(seed), time.perf_counter()

    def outcome(verdict: str, detail: object, members: int = 0) -> Outcome:
        return Outcome(problem.name, problem.dimension, verdict, time.perf_counter() - start, members, str(detail))

    try:
        design = stm.design(problem)
    except stm.TrussError as error:
        return outcome("no truss", error)
    except Exception as error:
        return outcome("CRASH", repr(error))
    detail = f"{design.governing.utilisation:.2f} at {design.governing.title}"
    result = outcome("passes" if design.passes else "fails", detail, len(design.forces.axial))
    try:
        assert_valid(design)
    except AssertionError as error:
        return outcome("INVALID", repr(error))
    return result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, default in (("--count", 200), ("--first", 0), ("--workers", 2)):
        parser.add_argument(flag, type=int, default=default)
    options, outcomes = parser.parse_args(), []
    stm.optimise_topology(random_problem(0))  # loads the kernels, so that the times leave that out
    with Pool(options.workers) as pool:
        for o in pool.imap(attempt, range(options.first, options.first + options.count)):
            print(f"{o.name:22} {o.verdict:9} {o.seconds:5.1f} s {o.members:3} members  {o.detail}", flush=True)
            outcomes.append(o)
    counts = Counter(outcome.verdict for outcome in outcomes)
    print(dict(counts))
    for dimension, kind in ((2, "plane"), (3, "solid")):
        own = [outcome for outcome in outcomes if outcome.dimension == dimension]
        if own:
            seconds, members = (statistics.median(getattr(o, key) for o in own) for key in ("seconds", "members"))
            slowest = max(o.seconds for o in own)
            print(f"{len(own)} {kind}: median {seconds:.1f} s, {members:g} members; most {slowest:.0f} s")
    enough = counts["passes"] + counts["fails"] >= 0.98 * len(outcomes) and counts["passes"] >= 0.95 * len(outcomes)
    return int(not enough or counts["CRASH"] + counts["INVALID"] > 0)


if __name__ == "__main__":
    sys.exit(main())
