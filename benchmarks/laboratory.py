"""Laboratory deep beams as problems.

The records give no span, number of loads, top steel or anchorage. We take two equal loads, each on a plate of the
recorded length, no top steel, and bars that are fully anchored behind the supports. Strengths are as measured.
"""

from __future__ import annotations

import csv
from dataclasses import dataclass, fields
from pathlib import Path

import compas_stm as stm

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

    def problem(self, shear: float, truss: stm.Truss | None = None) -> stm.Problem:
        end = self.support_at + self.w_bp / 2 + self.h / 4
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
