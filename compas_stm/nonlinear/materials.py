"""The properties of concrete and steel in the nonlinear analysis. All follow from the strengths."""

from __future__ import annotations

import math
from typing import NamedTuple

from compas_stm.codes.ec2_2004.formulas import fctm

STEEL_MODULUS = 200_000.0


class Concrete(NamedTuple):
    """Mean strengths and the modulus in MPa, and the fracture energies in N/mm."""

    fc: float
    fct: float
    modulus: float
    gf: float
    gc: float

    @classmethod
    def from_strength(cls, fcm: float) -> Concrete:
        """By the fib Model Code 2010, with GC = 250 GF."""
        energy = 0.073 * fcm**0.18
        return cls(float(fcm), fctm(max(fcm - 8, 0.5 * fcm)), 21_500 * (fcm / 10) ** (1 / 3), energy, 250 * energy)

    def for_band(self, band: float) -> Concrete:
        """A cell that stores more energy than its crack can take up must crack earlier."""
        return self._replace(fct=min(self.fct, math.sqrt(self.modulus * self.gf / band)))

    @property
    def cracking_strain(self) -> float:
        return self.fct / self.modulus

    @property
    def crushing_strain(self) -> float:
        """At the peak of the compressive stress."""
        return 5 * self.fc / (3 * self.modulus)
