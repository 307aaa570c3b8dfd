"""Convex polygons and solids."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from compas_stm.arrays import Array, cross, dot, unit
from compas_stm.geometry.boundary import Boundary

TOUCHING = 0.05  # mm


def clip(polygon: Array, normal: Array, offset: float) -> Array:
    """The part of a convex polygon where normal . x <= offset."""
    heights = (polygon @ normal - offset).tolist()
    if max(heights, default=0) <= 0:
        return polygon
    kept = []
    for i, height in enumerate(heights):
        if heights[i - 1] * height < 0:
            kept.append(polygon[i] + (polygon[i - 1] - polygon[i]) * (height / (height - heights[i - 1])))
        if height <= 0:
            kept.append(polygon[i])
    return np.array(kept).reshape(-1, polygon.shape[1])


def polygon_area(polygon: Array) -> float:
    """Of a flat polygon in space, with its corners in order."""
    if len(polygon) < 3:
        return 0.0
    spokes = polygon[1:] - polygon[0]
    return float(np.linalg.norm(cross(spokes[:-1], spokes[1:]).sum(axis=0))) / 2


def polygon_centroid(polygon: Array) -> Array:
    spokes = polygon[1:] - polygon[0]
    areas = np.linalg.norm(cross(spokes[:-1], spokes[1:]), axis=1)
    return polygon[0] + areas @ (spokes[:-1] + spokes[1:]) / (3 * areas.sum())


def shadow(points: Array, origin: Array, direction: Array) -> Array:
    """The outline of points seen along a unit direction, anticlockwise in the plane through `origin`."""
    first = unit(cross(direction, np.eye(3)[np.abs(direction).argmin()]))
    axes = np.array([first, cross(direction, first)])
    flat = ((points - origin) @ axes.T).round(7)
    return origin + flat[_hull(flat).vertices] @ axes


def _hull(points: Array) -> ConvexHull:
    try:
        return ConvexHull(points)
    except QhullError:  # points that all but coincide; Qhull's own cure is to shake them by a rounding error
        return ConvexHull(points, qhull_options="QJ")


class Convex:
    """The hull of points."""

    def __init__(self, points: Array) -> None:
        hull = _hull(points)
        self.points, self.volume, self._hull = points, float(hull.volume), hull
        self.vertices = points[hull.vertices]
        self.normals, self.offsets = hull.equations[:, :3], -hull.equations[:, 3]
        self.bounds = np.array([hull.min_bound, hull.max_bound])

    @cached_property
    def triangles(self) -> Array:
        """(count, 3, 3), anticlockwise seen from outside."""
        corners = self.points[self._hull.simplices]
        outward = dot(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), self.normals) > 0
        return np.where(outward[:, None, None], corners, corners[:, ::-1])

    @cached_property
    def edges(self) -> Array:
        """(count, 2, 3)"""
        triangle, opposite = np.nonzero(self._hull.neighbors > np.arange(len(self.normals))[:, None])
        return self.points[self._hull.simplices[triangle[:, None], (opposite[:, None] + [1, 2]) % 3]]

    def depths(self, points: Array) -> Array:
        """How far inside each point is; negative outside."""
        return (self.offsets - points @ self.normals.T).min(axis=-1)

    def section(self, origin: Array, direction: Array) -> Array | None:
        """The polygon that a plane cuts, if it does."""
        heights = (self.edges - origin) @ direction
        cut = (heights[:, 0] > 0) != (heights[:, 1] > 0)
        along = heights[cut, :1] / (heights[cut, :1] - heights[cut, 1:])
        if cut.sum() < 3:
            return None
        points = (1 - along) * self.edges[cut, 0] + along * self.edges[cut, 1]
        spokes = points - points.mean(axis=0)
        return points[np.argsort(np.arctan2(spokes @ cross(direction, spokes[0]), spokes @ spokes[0]))]

    def common_points(self, other: Convex) -> Array | None:
        """Points whose hull is what two solids share, or None if they at most touch."""
        for a, b in ((self, other), (other, self)):
            if ((b.vertices @ a.normals.T).min(axis=0) >= a.offsets - TOUCHING).any():
                return None
        points = np.concatenate([self._edges_within(other), other._edges_within(self)])
        middle = points.mean(axis=0) if len(points) else None
        return points if middle is not None and min(self.depths(middle), other.depths(middle)) > TOUCHING else None

    def protrusion(self, boundary: Boundary) -> float:
        """How far in mm it pokes through a closed surface that holds a part of it."""
        heights = self.vertices @ boundary.normals.T - boundary.offsets
        highest = heights.max(axis=0)
        worst = highest[boundary.is_outer].max(initial=0)
        straddled = np.flatnonzero(~boundary.is_outer & (highest > TOUCHING) & (heights.min(axis=0) < -TOUCHING))
        outside = boundary.facets[straddled] @ self.normals.T >= self.offsets - TOUCHING
        for facet in straddled[~outside.all(axis=1).any(axis=1)]:
            polygon = boundary.facets[facet]
            for normal, offset in zip(self.normals, self.offsets):
                polygon = clip(polygon, normal, offset - TOUCHING)
            if len(polygon):
                reach = self.depths(np.vstack([polygon, polygon.mean(axis=0)])).max()
                worst = max(worst, min(highest[facet], 2 * reach))
        return float(worst)

    def _edges_within(self, other: Convex) -> Array:
        """The ends of the parts of its edges that lie in another solid."""
        start, stop = (self.edges @ other.normals.T - other.offsets - 1e-6).transpose(1, 0, 2)
        crossing = start / np.where(start == stop, 1, start - stop)
        enters = np.where((start > 0) & (stop <= 0), crossing, 0).max(axis=1)
        leaves = np.where((start <= 0) & (stop > 0), crossing, 1).min(axis=1)
        kept = (enters <= leaves) & ~((start > 0) & (stop > 0)).any(axis=1)
        along = np.array([enters[kept], leaves[kept]])[..., None]
        return ((1 - along) * self.edges[kept, 0] + along * self.edges[kept, 1]).reshape(-1, 3)
