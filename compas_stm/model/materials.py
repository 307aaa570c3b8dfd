"""Concrete, reinforcing steel and cover."""

from __future__ import annotations

import re
from dataclasses import dataclass

from compas_stm.errors import InputError
from compas_stm.model.record import Record, require, require_choice, require_within

_STRENGTHS = {12: 15, 16: 20, 20: 25, 25: 30, 30: 37, 35: 45, 40: 50}
_STRENGTHS |= {45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105}
CONCRETE_CLASSES = {f"C{cylinder}/{cube}": float(cylinder) for cylinder, cube in _STRENGTHS.items()}
EXPOSURES = ("X0", "XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3")
STEEL_DENSITY = 7850.0  # kg/m³


@dataclass
class Materials(Record):
    """Characteristic strengths in MPa, and the cover in mm.

    Attributes
    ----------
    exposure
        A class such as "XC3". Bars get the cover that it asks, where that is more than `cover`.
    aggregate
        The largest size in mm.
    """

    fck: float
    fyk: float = 500.0
    cover: float = 35.0
    exposure: str | None = None
    aggregate: float = 20.0

    def __post_init__(self) -> None:
        require_within("materials.fck", self.fck, 5, 150)
        require_within("materials.fyk", self.fyk, 100, 2000)
        require_within("materials.cover", self.cover, 0, 500)
        require_within("materials.aggregate", self.aggregate, 4, 63)
        if self.exposure is not None:
            self.exposure = self.exposure.strip().upper()
            require_choice("materials.exposure", self.exposure, EXPOSURES)

    @property
    def modulus(self) -> float:
        """The concrete's secant modulus in MPa, from a mean strength of fck + 8."""
        return 22_000 * ((self.fck + 8) / 10) ** 0.3

    @classmethod
    def from_classes(cls, concrete: str, steel: str = "B500B", cover: float = 35.0) -> Materials:
        """From class names such as "C30/37" and "B500B"."""
        return cls(concrete_strength(concrete), steel_strength(steel), cover)


def concrete_strength(name: str) -> float:
    """fck in MPa of a class, with or without its cube strength."""
    for known, fck in CONCRETE_CLASSES.items():
        if name.strip().upper() in (known, known.split("/")[0]):
            return fck
    raise InputError(f"materials.concrete is {name!r}, which is no class from C12/15 to C90/105; give one, or fck.")


def steel_strength(name: str) -> float:
    """fyk in MPa of a grade."""
    grade = re.fullmatch(r"B(\d{3})[ABC]?", name.strip().upper())
    require(grade, f"materials.steel is {name!r}, which is no grade like 'B500B'; give one, or fyk.")
    return float(name.strip()[1:4])
