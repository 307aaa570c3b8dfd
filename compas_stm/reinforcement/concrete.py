"""The concrete as bars see it: it goes on beyond its clamped faces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold, Mesh64

from compas_stm.arrays import Array, cross, dot, lattice, norm
from compas_stm.geometry.boundary import Boundary
from compas_stm.geometry.polylines import segment_distances
from compas_stm.model import Problem

STUB = 4000.0  # mm, longer than any lap


class Sheet(NamedTuple):
    """A plane in which bars are bent. Its three `axes` are rows, the last its normal, along which bars repeat."""

    origin: Array
    axes: Array

    @classmethod
    def through(cls, origin: Array, along: Array, normal: Array) -> Sheet:
        return cls(origin, np.array([along, cross(normal, along), normal]))

    def local(self, points: Array) -> Array:
        return (points - self.origin) @ self.axes.T

    def world(self, points: Array, lane: float = 0.0) -> Array:
        return self.origin + points[..., :2] @ self.axes[:2] + lane * self.axes[2]


class Room:
    """The part of a sheet in which a bar's axis may lie."""

    def __init__(self, shape: shapely.Geometry) -> None:
        self.shape = shape
        shapely.prepare(shape)
        rings = [np.array(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape))] or [np.zeros((2, 2))]
        self._starts = np.concatenate([ring[:-1] for ring in rings])
        self._edges = np.concatenate([np.diff(ring, axis=0) for ring in rings])

    def holds(self, line: Array) -> bool:
        return bool(self.shape.covers(shapely.linestrings(line[:, :2])))

    def rays(self, points: Array, direction: Array) -> Array:
        """How far a bar can run from each point: a hair less than to the edge, and -inf from outside."""
        edges, offsets = self._edges, self._starts - points[:, None, :2]
        with np.errstate(divide="ignore", invalid="ignore"):
            skew = direction[0] * edges[:, 1] - direction[1] * edges[:, 0]
            far = (offsets[..., 0] * edges[:, 1] - offsets[..., 1] * edges[:, 0]) / skew
            along = (offsets[..., 0] * direction[1] - offsets[..., 1] * direction[0]) / skew
        nearest = np.where((far >= 0) & (along >= -1e-9) & (along <= 1 + 1e-9), far, np.inf).min(axis=1)
        return np.where(shapely.contains_xy(self.shape, *points[:, :2].T), nearest - 0.05, -np.inf)


class Concrete:
    def __init__(self, problem: Problem) -> None:
        vertices, faces = problem.region.to_mesh().to_vertices_and_faces(triangulated=True)
        self.solid = Manifold(Mesh64(np.array(vertices, float), np.array(faces, np.uint64)))
        self.cuts = [problem.footprints[support.name] for support in problem.supports if support.clamped]
        for cut in self.cuts:
            self.solid += Manifold.hull_points(
                np.vstack([cut.corners + 2 * cut.inward, cut.corners - STUB * cut.inward])
            )
        mesh = self.solid.to_mesh64()
        self.boundary = Boundary(mesh.vert_properties[:, :3][np.asarray(mesh.tri_verts, int)[:, [0, 1, 2, 2]]])
        self._outline = _polygons(self.solid.slice(0)) if problem.dimension == 2 else None
        self._sections: dict[bytes, shapely.Geometry] = {}
        self._rooms: dict[bytes, Room] = {}

    def rays(self, points: Array, direction: Array) -> Array:
        """From points inside, to the surface."""
        return self.boundary.distances_along(points, np.broadcast_to(direction, points.shape))

    def room(self, sheet: Sheet, half_width: float, clearance: float) -> Room:
        """Where there is concrete for `half_width` to each side of the sheet, and for `clearance` around."""
        key = np.concatenate([sheet.origin, sheet.axes.ravel(), [half_width, clearance]]).tobytes()
        if key not in self._rooms:
            if key[:-8] not in self._sections:
                self._sections[key[:-8]] = self._section(sheet, half_width)
            self._rooms[key] = Room(self._sections[key[:-8]].buffer(0.02 - clearance, quad_segs=12))
        return self._rooms[key]

    def depths(self, starts: Array, ends: Array, within: float) -> Array:
        """How deep each segment lies at the least, up to `within`. One that is outside has no depth."""
        facets, normals = self.boundary.facets[:, :3], self.boundary.normals
        low, high = np.minimum(starts, ends) - within, np.maximum(starts, ends) + within
        heights = [points @ normals.T - self.boundary.offsets for points in (starts, ends)]
        near = (np.maximum(*heights) > -within) & (np.minimum(*heights) < within)
        for axis in range(3):
            near &= (low[:, axis, None] <= facets[..., axis].max(axis=1)) & (
                high[:, axis, None] >= facets[..., axis].min(axis=1)
            )
        segment, facet = np.nonzero(near)
        a, b, corners = starts[segment], ends[segment], facets[facet]
        following, (first, last) = np.roll(corners, -1, axis=1), (height[segment, facet] for height in heights)
        distances = segment_distances(a[:, None], b[:, None], corners, following).min(axis=1, initial=np.inf)
        inward = cross(normals[facet, None], following - corners)
        crosses = first * last < 0
        piercing = a + (crosses * first / np.where(crosses, first - last, 1))[:, None] * (b - a)
        for point, height in ((a, np.abs(first)), (b, np.abs(last)), (piercing, np.where(crosses, 0, np.inf))):
            over = (dot(point[:, None] - corners, inward) >= -1e-9 * norm(inward)).all(axis=1)
            distances = np.minimum(distances, np.where(over, height, np.inf))
        least = np.full(len(starts), float(within))
        np.minimum.at(least, segment, distances)
        return least * self.boundary.contains(starts)

    def _section(self, sheet: Sheet, half_width: float) -> shapely.Geometry:
        if self._outline is not None and abs(sheet.axes[2, 2]) > 1 - 1e-9:
            return shapely.transform(self._outline, lambda xy: (xy - sheet.origin[:2]) @ sheet.axes[:2, :2].T)
        local = self.solid.transform(np.column_stack([sheet.axes, -sheet.axes @ sheet.origin]))
        x0, y0, _, x1, y1, _ = local.bounding_box()
        slab = Manifold.hull_points(lattice(*np.array([[x0 - 1, x1 + 1], [y0 - 1, y1 + 1], [-half_width, half_width]])))
        return shapely.box(x0, y0, x1, y1).difference(_polygons((slab - local).project()))


def _polygons(section: CrossSection) -> shapely.Geometry:
    """From the rings of a manifold's cross-section, which are outlines and holes in turn."""
    shape: shapely.Geometry = shapely.Polygon()
    for ring in section.to_polygons():
        shape = shape.symmetric_difference(shapely.Polygon(ring).buffer(0))
    return shape
