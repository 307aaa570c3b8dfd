"""Laboratory deep beams as problems.

The records give no span, number of loads, top steel or anchorage. We take two equal loads, each on a plate of the
recorded length, no top steel, and bars that are fully anchored behind the supports. Strengths are as measured.
"""

from __future__ import annotations

import csv
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

import compas_stm as stm
from compas_stm.nonlinear import Rod, SteelLayout

NO_FACTORS = stm.CodeSettings(parameters={"gamma_c": 1.0, "gamma_s": 1.0})


@dataclass
class Beam:
    """One record, with its columns' names."""

    name: str
    h: float
    d: float
    b: float
    a: float
    fck: float
    rho: float
    fy: float
    rho_v: float
    fyv: float
    rho_h: float
    fyh: float
    w_tp: float
    w_bp: float
    V: float

    @property
    def main_steel(self) -> float:
        return self.rho * self.b * self.d

    @property
    def load_at(self) -> float:
        """From mid-span."""
        return max(self.w_tp, self.h / 2)

    @property
    def support_at(self) -> float:
        return self.load_at + self.a

    @property
    def end(self) -> float:
        return self.support_at + self.w_bp / 2 + self.h / 4

    def half(self) -> tuple[stm.Problem, SteelLayout]:
        """Under the shear at which it failed, cut at mid-span, with its web steel smeared."""
        problem = stm.Problem(
            stm.PlaneRegion([[0, 0], [self.end, 0], [self.end, self.h], [0, self.h]], self.b),
            stm.Materials(self.fck, self.fy, cover=0),
            supports=[
                stm.Support("B", [self.support_at, 0], [self.w_bp, 0], "y"),
                stm.Support("mid-span", [0, self.h / 2], [0, self.h], "x", clamped=True),
            ],
            loads=[stm.Load("Q", [self.load_at, self.h], [self.w_tp, 0], [0, -self.V], divisions=[1, 1])],
            name=self.name,
        )
        main = Rod(np.array([[0, self.h - self.d, 0], [self.end, self.h - self.d, 0]]), self.main_steel, self.fy)
        return problem, SteelLayout([main], [self.rho_h, self.rho_v, 0], [self.fyh, self.fyv, 0])

    def problem(self, shear: float, truss: stm.Truss | None = None) -> stm.Problem:
        end = self.end
        return stm.Problem(
            stm.PlaneRegion([[-end, 0], [end, 0], [end, self.h], [-end, self.h]], self.b),
            stm.Materials(self.fck, self.fy, cover=0),
            supports=[
                stm.Support("A", [-self.support_at, 0], [self.w_bp, 0], "xy"),
                stm.Support("B", [self.support_at, 0], [self.w_bp, 0], "y"),
            ],
            loads=[
                stm.Load(n, [s * self.load_at, self.h], [self.w_tp, 0], [0, -shear]) for n, s in (("P", -1), ("Q", 1))
            ],
            name=self.name,
            code=NO_FACTORS,
            generate=stm.GenerateSettings(edge_distance=self.h - self.d),
            truss=truss,
        )


def read_beams(path: Path) -> list[Beam]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [
            Beam(f"{row.get('Author', '')} {row.get('Specimen', '')}", *(float(row[f.name]) for f in fields(Beam)[1:]))
            for row in csv.DictReader(file)
        ]
