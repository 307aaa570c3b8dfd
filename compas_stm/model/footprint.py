"""A plate as it sits on the concrete."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compas_stm.arrays import Array, lattice, xyz
from compas_stm.model.plates import Plate
from compas_stm.model.record import require
from compas_stm.model.region import Region

SURFACE_TOLERANCE = 1.0  # mm between a plate and the face that it sits on


@dataclass(frozen=True)
class Footprint:
    """Where a plate touches the concrete, always in three dimensions."""

    centre: Array
    axes: Array
    size: Array
    inward: Array

    @classmethod
    def from_plate(cls, plate: Plate, region: Region) -> Footprint:
        """Footprints are kept with the region, since a slider makes many problems from the same plates."""
        key = repr((plate.at, plate.size, plate.axes))
        if key not in region.footprints:
            region.footprints[key] = cls._measured(plate, region)
        return region.footprints[key]

    @classmethod
    def _measured(cls, plate: Plate, region: Region) -> Footprint:
        size = xyz(plate.size)
        if len(plate.size) == 2:
            size[2] = np.ptp(region.bounds[:, 2])
        normal = plate.basis[int(np.argmin(size))]
        centre = xyz(plate.at)
        steps = np.linspace(-1, 1, 17)
        half = np.maximum(size / 2 - SURFACE_TOLERANCE, 0)
        probes = centre + lattice(*[steps * h if h else np.zeros(1) for h in half]) @ plate.basis
        probes = np.concatenate([probes + SURFACE_TOLERANCE * normal, probes - SURFACE_TOLERANCE * normal])
        ahead, behind = region.contains(probes).reshape(2, -1)
        require(
            (ahead.all() and not behind.any()) or (behind.all() and not ahead.any()),
            f"The plate of {plate.label} at {_tidy(plate.at)} with size {_tidy(plate.size)} does not lie wholly on "
            "the concrete's surface; correct its 'at' or 'size'.",
        )
        return cls(centre, plate.basis, size, normal if ahead.all() else -normal)

    @cached_property
    def normal_axis(self) -> int:
        return int(np.argmin(self.size))

    @cached_property
    def lateral_axes(self) -> list[int]:
        return [k for k in range(3) if k != self.normal_axis]

    @cached_property
    def area(self) -> float:
        return float(self.size[self.lateral_axes].prod())

    @property
    def corners(self) -> Array:
        """In order around it."""
        first, second = (self.axes[k] * self.size[k] / 2 for k in self.lateral_axes)
        return self.centre + np.array([-first - second, first - second, first + second, second - first])

    def local(self, points: Array) -> Array:
        return (points - self.centre) @ self.axes.T

    def depth(self, points: Array) -> Array:
        return (points - self.centre) @ self.inward

    def covers(self, points: Array, tolerance: float = 0.5) -> Array:
        """Whether each point lies in the plate's shadow, at any depth."""
        return (np.abs(self.local(points)) <= self.size / 2 + tolerance)[..., self.lateral_axes].all(axis=-1)

    def part_centres(self, counts: Array) -> Array:
        """The centres of equal parts, `counts` along each axis."""
        counts = np.where(self.size > 0, counts, 1).astype(int)
        steps = [((np.arange(n) + 0.5) / n - 0.5) * side for n, side in zip(counts, self.size)]
        return self.centre + lattice(*steps) @ self.axes


def _tidy(values: list[float]) -> str:
    return "[" + ", ".join(f"{value:g}" for value in values) + "]"
