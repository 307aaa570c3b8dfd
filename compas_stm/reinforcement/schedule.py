"""Equal bars gathered under marks, with their shapes and bending dimensions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from compas_stm.arrays import cross, dot, norm
from compas_stm.geometry import polylines
from compas_stm.reinforcement.records import Bar, Reinforcement


@dataclass
class Mark:
    """Bars of one group that are cut and bent alike, to the nearest mm.

    Attributes
    ----------
    shape, iso_shape
        The Swedish letter, or "X" for another shape; and the code of ISO 3766.
    legs
        Outside dimensions in mm, to where the outer faces of neighbouring legs would meet.
    angles
        In degrees at each bend, negative for one that turns the other way.
    """

    number: int
    group: str
    diameter: float
    shape: str
    iso_shape: str
    legs: tuple[int, ...]
    angles: tuple[int, ...]
    mandrels: tuple[int, ...]
    bars: list[Bar]

    @property
    def length(self) -> float:
        return sum(bar.length for bar in self.bars) / len(self.bars)

    @property
    def mass(self) -> float:
        return sum(bar.mass for bar in self.bars)

    def __str__(self) -> str:
        legs = " + ".join(map(str, self.legs))
        return f"{self.number}: {len(self.bars)} Ø{self.diameter:g}, shape {self.shape}, {legs} mm, {self.mass:.1f} kg"


def schedule(reinforcement: Reinforcement) -> list[Mark]:
    marks: dict[tuple, Mark] = {}
    for bar in reinforcement.bars:
        bending = max(_bending(bar, 1), _bending(bar, -1))
        key = bar.group, bar.diameter, bending
        if key not in marks:
            marks[key] = Mark(len(marks) + 1, bar.group, bar.diameter, *_shape(bar, bending[1]), *bending, [])
        marks[key].bars.append(bar)
    return list(marks.values())


def leg_name(number: int) -> str:
    return chr(ord("a") + number) if number < 26 else f"leg{number + 1}"


def _bending(bar: Bar, sense: int) -> tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]]:
    points = bar.points[::sense]
    spans, turns = np.diff(points, axis=0), polylines.turns(points)
    normals = cross(spans[:-1], spans[1:])
    signs = np.where(dot(normals, normals[:1]) < -1e-6, -1, 1)
    outside = np.concatenate([[0], bar.diameter / 2 * np.tan(turns / 2), [0]])
    legs = norm(spans) + outside[:-1] + outside[1:]
    return (
        tuple(map(round, legs)),
        tuple(map(round, signs * np.degrees(turns))),
        tuple(map(round, bar.mandrels[::sense])),
    )


def _shape(bar: Bar, angles: tuple[int, ...]) -> tuple[str, str]:
    if bar.is_link:
        return "N", "51"
    if len(angles) == 1:
        return "B", "11" if angles == (90,) else "15" if angles[0] < 90 else "99"
    if len(angles) == 2 and np.linalg.matrix_rank(np.diff(bar.points, axis=0), tol=0.1) == 2:
        if angles[1] > 0:
            return "C", "21" if angles == (90, 90) else "25" if max(angles) <= 90 else "99"
        return "X", "26" if angles[0] == -angles[1] < 90 else "99"
    return ("X", "99") if angles else ("A", "00")
