"""The generated designs loaded to failure, with all their steel and with half of it.

Usage: python benchmarks/nonlinear.py [NAME ...]

The times leave out the design itself, and the compiling that the first run does.
"""

from __future__ import annotations

import resource
import sys
import time

import compas_stm as stm

NAMES = ("transfer_wall", "crossbeam", "bridge_corbel", "pile_cap")


def main() -> None:
    for name in sys.argv[1:] or NAMES:
        design = stm.design(stm.load_problem(stm.example_path(name)))
        stm.verify(design, stm.VerifySettings(cell=design.problem.region.least_size / 3))
        for settings in (stm.VerifySettings(), stm.VerifySettings(steel_factor=0.5)):
            start, (found,) = time.perf_counter(), stm.verify(design, settings).verifications
            seconds, memory = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(
                f"{name}, {settings.steel_factor:g} of its steel, {seconds:.0f} s, {memory:.0f} MB. {found}", flush=True
            )


if __name__ == "__main__":
    main()
