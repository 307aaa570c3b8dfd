"""Laboratory deep beams against the strut-and-tie assessment, with partial factors of 1.

Usage: python benchmarks/deep_beam_tests.py CSV

The last line printed is JSON: the count, mean and coefficient of variation of test / predicted, and the share below 1.
"""

from __future__ import annotations

import argparse
import json
import time
from pathlib import Path

import numpy as np
from laboratory import Beam, read_beams

import compas_stm as stm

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


def statistics(ratios: np.ndarray) -> dict[str, float]:
    spread = ratios.std(ddof=1) if len(ratios) > 1 else 0.0
    return {"count": len(ratios), "mean": ratios.mean(), "cov": spread / ratios.mean(), "unsafe": (ratios < 1).mean()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    beams, start = read_beams(parser.parse_args().csv), time.perf_counter()
    ratios = np.array([beam.V / (SHEAR * assess(beam).checks.load_factor) for beam in beams])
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
    print(json.dumps(statistics(ratios)))


if __name__ == "__main__":
    main()
