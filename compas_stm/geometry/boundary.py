"""The surface of the concrete as flat convex facets, and what can be asked of it."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from compas_stm.arrays import Array, cross, dot, norm, unit

# Keeps vertical rays off the edges that neighbouring facets share.
_RAY_SHIFT = np.array([1.3e-6, 0.7e-6 * np.pi])


class Boundary:
    """A closed surface.

    Parameters
    ----------
    facets
        (count, 4, 3) corners, anticlockwise seen from outside. A triangle repeats its last corner.
    """

    def __init__(self, facets: Array) -> None:
        self.facets = facets
        self.normals = unit(cross(facets[:, 2] - facets[:, 0], facets[:, 3] - facets[:, 1]))
        self.offsets = dot(self.normals, facets[:, 0])
        self.edges = np.roll(facets, -1, axis=1) - facets

    @cached_property
    def vertices(self) -> Array:
        return np.unique(self.facets.reshape(-1, 3), axis=0)

    @cached_property
    def is_outer(self) -> Array:
        """Whether all the concrete lies behind each facet's plane."""
        return np.array([(self.vertices @ normal).max() for normal in self.normals]) <= self.offsets + 1e-6

    @cached_property
    def outer_planes(self) -> Array:
        """One outer facet for each plane that has any."""
        outer = np.flatnonzero(self.is_outer)
        planes = np.column_stack([self.normals[outer], self.offsets[outer] / 1e3]).round(7) + 0.0
        return outer[np.sort(np.unique(planes, axis=0, return_index=True)[1])]

    @cached_property
    def creases(self) -> Array:
        """(count, 2, 3): the edges at which the surface bends."""
        normals: dict[tuple, list[Array]] = {}
        for corners, normal in zip(self.facets.round(6).tolist(), self.normals):
            for a, b in zip(corners, corners[1:] + corners[:1]):
                if a != b:
                    normals.setdefault(tuple(sorted((tuple(a), tuple(b)))), []).append(normal)
        return np.array([edge for edge, sides in normals.items() if len(sides) != 2 or sides[0] @ sides[1] < 0.999])

    @cached_property
    def _shadows(self) -> tuple[Array, shapely.STRtree]:
        seen = np.flatnonzero(np.abs(self.normals[:, 2]) > 1e-9)
        return seen, shapely.STRtree(shapely.polygons(self.facets[seen, :, :2]))

    def contains(self, points: Array) -> Array:
        """Whether each point is inside: a ray upwards then leaves once more than it enters."""
        seen, tree = self._shadows
        columns, column_of = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
        plan = np.column_stack([columns.real, columns.imag]) + _RAY_SHIFT
        column, facet = tree.query(shapely.points(plan), predicate="intersects")
        normals = self.normals[seen[facet]]
        heights = (self.offsets[seen[facet]] - dot(normals[:, :2], plan[column])) / normals[:, 2]
        winding = np.zeros(len(points))
        while len(column):
            # One crossing of every column at a time.
            _, first = np.unique(column, return_index=True)
            height, sense = np.full(len(plan), -np.inf), np.zeros(len(plan))
            height[column[first]], sense[column[first]] = heights[first], np.sign(normals[first, 2])
            winding += sense[column_of] * (height[column_of] > points[:, 2])
            column, heights, normals = (np.delete(values, first, axis=0) for values in (column, heights, normals))
        return winding > 0

    def distances_along(self, origins: Array, directions: Array) -> Array:
        """How far each ray runs from inside before it leaves the concrete."""
        approach = directions @ self.normals.T
        with np.errstate(divide="ignore", invalid="ignore"):
            distances = (self.offsets - origins @ self.normals.T) / approach
        ray, facet = np.nonzero((approach > 1e-9) & (distances > -1e-6))
        hits = origins[ray] + distances[ray, facet, None] * directions[ray]
        inward = cross(self.normals[facet, None], self.edges[facet])
        within = (dot(hits[:, None] - self.facets[facet], inward) >= -1e-6 * norm(inward)).all(axis=1)
        nearest = np.full(len(origins), np.inf)
        np.minimum.at(nearest, ray[within], distances[ray, facet][within])
        return np.where(np.isfinite(nearest), np.maximum(nearest, 0), 0.0)
