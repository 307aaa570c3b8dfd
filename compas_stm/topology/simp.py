"""Least compliance at a given volume, by SIMP with the optimality criteria update."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_stm.arrays import Array
from compas_stm.continuum.compiled import kernel
from compas_stm.continuum.solver import Solver
from compas_stm.continuum.stresses import VOID_MODULUS
from compas_stm.topology.filters import ConeFilter

MOVE_LIMIT = 0.2
SOLVER_TOLERANCE = 1e-3


class Simp:
    """The compliance of a layout as a function of its design variables, one for each cell.

    Parameters
    ----------
    inside, solid
        The cells that are concrete, and those of them that must stay solid.
    """

    def __init__(self, solver: Solver, inside: Array, solid: Array, radius: float) -> None:
        self.solver, self.filter = solver, ConeFilter(inside, radius)
        self._inside, self._solid = inside.astype(np.float32), np.flatnonzero(solid)
        self._free = (inside & ~solid).astype(np.float32)

    def densities(self, design: Array) -> Array:
        densities = self.filter(design)
        densities.ravel()[self._solid] = 1
        return densities

    def compliance(self, densities: Array, tolerance: float = SOLVER_TOLERANCE) -> tuple[float, Array]:
        """The sum over the combinations, and its slope with respect to each design variable."""
        growth = (1 - VOID_MODULUS) * densities * densities
        moduli = VOID_MODULUS + growth * densities
        compliances = self.solver.solve(moduli * self._inside, tolerance)
        energies = sum(self.solver.mesh.energies(u.astype(np.float32)) for u in self.solver.displacements)
        return float(compliances.sum()), self.filter.backward(-3 * growth * self._free * energies / moduli)

    def iterate(self, volume_fraction: float) -> Iterator[tuple[Array, float]]:
        """The densities and compliance of each step, without end. Cells that stay solid come on top of the volume."""
        volumes = self.filter.backward(self._free)
        per_volume = -1 / np.maximum(volumes, np.float32(1e-6))
        design, gain = volume_fraction * self._inside, 0.0
        while True:
            densities = self.densities(design)
            compliance, slopes = self.compliance(densities)
            yield densities, compliance
            wanted = design * np.sqrt(np.maximum(slopes * per_volume, 0))
            gain = _update(design.ravel(), wanted.ravel(), volumes.ravel(), volume_fraction * self._free.sum(), gain)


@kernel
def _update(design: Array, wanted: Array, volumes: Array, target: float, gain: float) -> float:
    """Move `design` towards gain * wanted, with the gain that fills the volume, starting from the last one."""
    move, one, zero = np.float32(MOVE_LIMIT), np.float32(1), np.float32(0)
    low, high = 0.0, np.inf
    gain = gain or target / max(np.sum(wanted * volumes), 1e-30)
    for _ in range(60):
        volume, slope, factor = 0.0, zero, np.float32(gain)
        for i in range(len(design)):
            value = min(max(factor * wanted[i], design[i] - move), design[i] + move, one)
            volume += value * volumes[i]
            slope += wanted[i] * volumes[i] if value == factor * wanted[i] else zero
        if abs(volume - target) < 1e-6 * target:
            break
        low, high = (gain, high) if volume < target else (low, gain)
        newton: float = gain + (target - volume) / (np.float64(slope) + 1e-30)
        gain = newton if low < newton < min(high, 4 * gain) else min((low + high) / 2, 2 * gain)
    for i in range(len(design)):
        value = min(max(factor * wanted[i], design[i] - move), design[i] + move, one)
        design[i] = value if value > 1e-9 else zero  # denormal numbers are slow
    return gain
