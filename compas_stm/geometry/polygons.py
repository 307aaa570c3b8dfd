"""Flat polygons with holes, and polylines along curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import manifold3d
import numpy as np

from compas_stm.arrays import Array, angle_between, cross, norm, unit

TURN = 7.5  # degrees between the chords of a curve: a circle then loses 0.3% of its area


def area_vector(ring: Array) -> Array:
    return cross(ring - ring[0], np.roll(ring, -1, axis=0) - ring[0]).sum(axis=0) / 2


def triangulate(rings: Sequence[Array]) -> Array:
    """(count, 3, 3) triangles on the rings' own points. The largest ring is the outline, and sets the sense."""
    areas = np.array([area_vector(ring) for ring in rings])
    outer = int(norm(areas).argmax())
    normal = unit(areas[outer])
    first = unit(cross(normal, np.eye(3)[np.abs(normal).argmin()]))
    rings = [
        ring if (area @ normal > 0) == (i == outer) else ring[::-1] for i, (ring, area) in enumerate(zip(rings, areas))
    ]
    flat = [(ring - rings[0][0]) @ np.column_stack([first, cross(normal, first)]) for ring in rings]
    return np.concatenate(rings)[np.asarray(manifold3d.triangulate(flat), int)]


def coordinates(point: Any) -> list[float]:
    """Of a point or vector of RhinoCommon or rhino3dm."""
    return [point.X, point.Y, point.Z]


def curve_points(curve: Any) -> Array:
    """A polyline along a curve of RhinoCommon or rhino3dm, through its kinks, with no point on a straight stretch."""
    nurbs = curve.ToNurbsCurve()
    start, end = nurbs.Domain.T0, nurbs.Domain.T1
    breaks = sorted({start, end, *(knot for knot in nurbs.Knots if start < knot < end)})
    points = [np.array([coordinates(nurbs.PointAt(start))])]
    for low, high in zip(breaks, breaks[1:]):

        def along(count: int, low: float = low, high: float = high) -> Array:
            return np.array([coordinates(nurbs.PointAt(t)) for t in np.linspace(low, high, count + 1).tolist()])

        points.append(along(1 if nurbs.Degree == 1 else chords_needed(along(32)))[1:])
    return np.concatenate(points)


def chords_needed(samples: Array) -> int:
    """For a smooth stretch of curve, from many points along it."""
    steps = np.diff(samples, axis=0)
    return max(int(np.ceil(angle_between(steps[:-1], steps[1:]).sum() / TURN - 1e-3)), 1)


def corners_of(ring: Array) -> Array:
    """A closed ring without its repeated points, and without those on a straight side."""
    ring = ring[norm(ring - np.roll(ring, -1, axis=0)) > 1e-6]
    if len(ring) < 3:
        return ring
    return ring[angle_between(ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring) > 1e-4]
