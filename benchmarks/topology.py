"""SIMP beside pyMOTO, the whole `generate` process, and how time and memory grow with the grid.

Usage: python benchmarks/topology.py      (needs the benchmark extra; takes about two minutes)

It exits with 1 if the compliances disagree or a target is missed.
"""

from __future__ import annotations

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # pyMOTO's best setting, and ours

from point_loaded import Case

import compas_stm as stm


def timed(steps: Iterator[float], count: int) -> tuple[float, list[float]]:
    """Seconds for each step after the first, so that neither side's set-up counts; and all the compliances."""
    first, start = next(steps), time.perf_counter()
    rest = list(itertools.islice(steps, count - 1))
    return (time.perf_counter() - start) / len(rest), [first, *rest]


def compare(name: str, case: Case, count: int, least_ratio: float) -> tuple[bool, float]:
    import peer

    timed(case.steps(), 3)  # loads the kernels
    runs = [timed(case.steps(), count) for _ in range(2)]
    theirs, their_compliances = timed(peer.steps(case), count)
    runs.append(timed(case.steps(), count))
    ours = statistics.median(seconds for seconds, _ in runs)
    first, last = (abs(runs[0][1][k] / their_compliances[k] - 1) for k in (0, -1))
    print(
        f"{name}: {1000 * ours:.1f} ms a step, pyMOTO {1000 * theirs:.1f} ms: {theirs / ours:.1f} times as fast "
        f"(target {least_ratio}). Compliances differ by {first:.1e} in step 1 and {last:.1e} in step {count}."
    )
    return theirs / ours >= least_ratio and first < 1e-5 and last < 5e-3, theirs


def child(*arguments: str) -> tuple[float, float, str]:
    """Seconds, peak MB and output of a new Python process."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output


def main() -> int:
    warnings.simplefilter("ignore")  # pyMOTO's, about sparse formats
    # The children go first: a child's peak memory starts from its parent's.
    with tempfile.TemporaryDirectory() as folder:
        command = ("-m", "compas_stm", "generate", str(stm.example_path("pile_cap_speed")), "-o", folder)
        seconds, megabytes, _ = [child(*command) for _ in range(2)][-1]
    (_, small_memory, small), (_, large_memory, large) = (child(__file__, side) for side in ("50", "108"))
    growth = float(large) / float(small), large_memory / small_memory
    print(
        f"62,500 to 629,856 cells: {1000 * float(small):.0f} to {1000 * float(large):.0f} ms a step, {growth[0]:.1f} "
        f"times; {small_memory:.0f} to {large_memory:.0f} MB, {growth[1]:.1f} times (targets 13)."
    )
    plane, _ = compare("180 x 60", Case.beam(180, 60), 100, 8)
    solid, their_step = compare("48 x 48 x 24", Case.pile_cap(48), 40, 20)
    print(f"generate pile_cap_speed: {seconds:.1f} s (target {10 * their_step:.1f}), {megabytes:.0f} MB (target 600).")
    return int(not (plane and solid and seconds <= 10 * their_step and megabytes < 600 and max(growth) <= 13))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        timed(Case.pile_cap(12).steps(), 3)
        print(timed(Case.pile_cap(int(sys.argv[1])).steps(), 40)[0])
    else:
        sys.exit(main())
