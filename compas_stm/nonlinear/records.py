"""What can be set about a nonlinear analysis, and what it finds."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from compas_stm.arrays import Array
from compas_stm.model.record import Record, require_within


@dataclass
class VerifySettings(Record):
    """None of these has to be given.

    Attributes
    ----------
    combination
        By default each in turn.
    bare_ties
        Take the ties' steel areas and a smeared minimum mesh, even if bars were laid.
    cell
        Grid size in mm.
    steel_factor
        On the area of all the steel, to see what hangs on it.
    fcm
        The concrete's mean strength in MPa; by default fck + 8. The steel yields at fyk, and does not harden.
    """

    combination: str | None = None
    bare_ties: bool = False
    cell: float | None = None
    steel_factor: float = 1.0
    fcm: float | None = None
    rupture_strain: float = 0.05

    def __post_init__(self) -> None:
        require_within("The cell", self.cell, 1, 2000)
        require_within("The steel factor", self.steel_factor, 0.01, 10)
        require_within("fcm", self.fcm, 5, 160)
        require_within("The rupture strain", self.rupture_strain, 0.005, 0.3)


@dataclass(eq=False)
class Verification(Record):
    """One combination, with all its loads multiplied by a growing factor. Cracks and strains are those at `reached`.

    Attributes
    ----------
    curve
        Rows of the mean displacement along the loads in mm and the load factor, each a state of equilibrium.
    is_peak
        Whether the load was seen to fall, in equilibrium, after its highest point.
    mode
        How it failed; or, without a peak, why the analysis stopped.
    location
        Where it failed.
    pv
        Peak load times the member's least size, over steel volume times yield strength.
    cracks
        Rows of a cell's centre, the normal of its crack, and the width in mm.
    crushed
        The centres of cells that are past their compressive strength.
    steel
        Rows of the two ends of a piece of bar, its strain and its yield strain.
    """

    combination: str
    curve: Array
    is_peak: bool
    mode: str
    location: list[float] | None
    pv: float | None
    cell: float
    cracks: Array
    crushed: Array
    steel: Array
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name, columns in (("curve", 2), ("cracks", 7), ("crushed", 3), ("steel", 8)):
            setattr(self, name, np.asarray(getattr(self, name), float).reshape(-1, columns))

    @property
    def reached(self) -> float:
        """The highest load factor that was carried. Without a peak, the member may carry more."""
        return float(self.curve[:, 1].max())

    @property
    def peak_factor(self) -> float | None:
        return self.reached if self.is_peak else None

    @property
    def carries(self) -> bool:
        return self.reached >= 1

    @property
    def widest_crack(self) -> float:
        return float(self.cracks[:, 6].max(initial=0))

    @property
    def greatest_strain(self) -> float:
        return float(self.steel[:, 6].max(initial=0))

    def __str__(self) -> str:
        factor = f"{math.floor(100 * self.reached) / 100:.2f} times the loads"  # never rounded up to 1
        if not self.is_peak:
            return f"{self.combination}: no peak was found. It carried {factor}, and {self.mode}"
        place = ", ".join(f"{value + 0.0:.0f}" for value in self.location or [])
        return f"{self.combination}: peak at {factor}, by {self.mode}" + f" at ({place})" * bool(place)
