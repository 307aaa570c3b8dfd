"""The speed of studies and of the cheapest beam.

Usage: python benchmarks/studies.py [zone] [beam] [caps]

The times leave out imports and compiling in this process, but not the start of the workers.
"""

from __future__ import annotations

import runpy
import sys
import time
from itertools import product
from pathlib import Path
from typing import Any, Callable

import numpy as np

import compas_stm as stm


def seconds(work: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    start = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - start


def zone() -> None:
    vary = {"x": np.linspace(200, 650, 10), "azimuth": np.linspace(0, 90, 100), "slope": np.linspace(0, 90, 100)}
    print(f"100,000 variants of a zone: {seconds(stm.study_zone, vary):.2f} s")


def beam() -> None:
    ends, times = [["pinned", "roller"], ["fixed", "roller"], ["fixed", "fixed"]], []
    for span, udl, own, strength_only in product(range(3000, 15001, 1000), (0, 10, 30, 100), ends, (False, True)):
        problem = stm.BeamProblem(span, udl, [[udl, span / 3]], own, strength_only=strength_only)
        times.append(1000 * min(seconds(stm.cheapest_beam, problem) for _ in range(2)))
    print(f"{len(times)} beams of 3 to 15 m: median {np.median(times):.0f} ms, slowest {max(times):.0f} ms")


def caps() -> None:
    example = runpy.run_path(str(Path(__file__).parent.parent / "examples" / "study_pile_caps.py"))
    stm.design(example["problem"](600, 450))
    vary = example["SIZES"] | {"truss": ["generated", "classical"]}
    two, one = (seconds(stm.study, example["problem"], vary, bars=False, workers=workers) for workers in (2, 1))
    print(f"25 caps, each with both trusses: {two:.0f} s on two workers, {one:.0f} s on one: {one / two:.2f} times")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("zone", "beam", "caps"):
        {"zone": zone, "beam": beam, "caps": caps}[name]()
