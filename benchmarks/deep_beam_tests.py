"""Laboratory deep beams against the strut-and-tie assessment with partial factors of 1, or the nonlinear analysis.

Usage: python benchmarks/deep_beam_tests.py CSV [--nonlinear] [--every N] [--plot PNG]

The last line printed is JSON: the count, mean and coefficient of variation of test / predicted, and the share below 1.
With --nonlinear it also has the share that reached a real peak; the others count with the highest load they carried.
"""

from __future__ import annotations

import argparse
import json
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from laboratory import Beam, read_beams

import compas_stm as stm
from compas_stm.nonlinear import Verification, verify_member

SHEAR = 100.0  # kN; any load gives the same capacity


def assess(beam: Beam) -> stm.Design:
    """One direct strut in each shear span. Web steel resists its bursting, and carries no shear of its own."""
    # The top chord is as deep as the yielding tie needs at a CCC node's strength, but no more than half the depth.
    chord = min(beam.main_steel * beam.fy / (beam.b * beam.fck * (1 - beam.fck / 250)), beam.d / 2)
    top, bottom = beam.h - min(chord / 2, max(beam.w_tp, 2 * (beam.h - beam.d))), beam.h - beam.d
    nodes = {"A": [-beam.support_at, bottom], "B": [beam.support_at, bottom]}
    nodes |= {"P": [-beam.load_at, top], "Q": [beam.load_at, top]}
    truss = stm.Truss.from_members(nodes, [("A", "B"), ("A", "P"), ("P", "Q"), ("Q", "B")])
    web = [beam.rho_h * beam.fyh / beam.fy, beam.rho_v * beam.fyv / beam.fy]
    return stm.assess(beam.problem(SHEAR, truss), stm.ProvidedSteel({"A-B": beam.main_steel}, web))


def load_to_failure(beam: Beam, cell: float | None = None) -> Verification:
    return verify_member(*beam.half(), stm.VerifySettings(cell=cell, fcm=beam.fck))[0]


def timed(beam: Beam) -> tuple[float, bool, float]:
    start, found = time.perf_counter(), load_to_failure(beam)
    return 1 / found.reached, found.is_peak, time.perf_counter() - start


def plot(beams: list[Beam], ratios: np.ndarray, method: str, path: Path) -> None:
    from matplotlib.figure import Figure

    figure, tested = Figure((9, 4.2), layout="constrained"), np.array([beam.V for beam in beams])
    left, right = figure.subplots(1, 2)
    slenderness, has_web = np.array([(beam.a / beam.d, beam.rho_v > 0) for beam in beams]).T
    for label, own in (("With stirrups", has_web > 0), ("Without", has_web == 0)):
        left.loglog((tested / ratios)[own], tested[own], ".", alpha=0.6, label=label)
        right.plot(slenderness[own], ratios[own], ".", alpha=0.6)
    left.axline((100, 100), (1000, 1000), color="0.3", linewidth=0.8)
    left.set(xlabel=f"Shear by {method}, kN", ylabel="Shear in the test, kN")
    left.legend(frameon=False)
    right.axhline(1, color="0.3", linewidth=0.8)
    right.set(xlabel="a / d", ylabel="Test / predicted", ylim=(0, None))
    figure.savefig(path, dpi=100)


def statistics(ratios: np.ndarray) -> dict[str, float]:
    spread = ratios.std(ddof=1) if len(ratios) > 1 else 0.0
    return {"count": len(ratios), "mean": ratios.mean(), "cov": spread / ratios.mean(), "unsafe": (ratios < 1).mean()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("--nonlinear", action="store_true")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth beam")
    parser.add_argument("--plot", type=Path, metavar="PNG")
    options = parser.parse_args()
    beams, start, more = read_beams(options.csv)[:: options.every], time.perf_counter(), {}
    if options.nonlinear:
        load_to_failure(beams[0], beams[0].h / 4)  # compiles the kernels
        with ProcessPoolExecutor() as pool:
            ratios, peaks, seconds = np.array(list(pool.map(timed, beams))).T
        more = {"real_peaks": peaks.mean(), "median_seconds": np.median(seconds), "most_seconds": seconds.max()}
    else:
        ratios = np.array([beam.V / (SHEAR * assess(beam).checks.load_factor) for beam in beams])
    if options.plot:
        plot(beams, ratios, "nonlinear analysis" if options.nonlinear else "strut-and-tie assessment", options.plot)
    kinds = {
        "vertical web steel of 0.2% or more, fck up to 90": lambda b: b.rho_v >= 0.002 and b.fck <= 90,
        "less web steel, up to 0.9 m deep, fck up to 90": lambda b: b.rho_v < 0.002 and b.h <= 900 and b.fck <= 90,
        "less web steel, over 0.9 m deep, fck up to 90": lambda b: b.rho_v < 0.002 and b.h > 900 and b.fck <= 90,
        "fck over 90": lambda b: b.fck > 90,
    }
    for kind, belongs in kinds.items():
        own = ratios[[belongs(beam) for beam in beams]]
        if len(own):
            print(
                f"{kind:50} {len(own):4} beams, mean {own.mean():.2f}, least {own.min():.2f}, {(own < 1).sum()} below 1"
            )
    print(f"{time.perf_counter() - start:.1f} s")
    print(json.dumps(statistics(ratios) | more))


if __name__ == "__main__":
    main()
