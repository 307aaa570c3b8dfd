"""Gaps between swept bodies and the concrete's faces, and between bodies, with their gradients.

A gap is measured along a separating axis. Any axis with a gap of zero or more proves that two convex shapes are
apart, so the answer errs on the safe side; and a gap is linear in the positions and sizes, which suits an optimiser.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from compas_stm.arrays import Array, closest_parameters, cross, dot, norm, unit
from compas_stm.geometry.boundary import Boundary

# A body that touches a facet is taken to be on the concrete's side of it.
_INWARD_BIAS = 0.2


@dataclass
class Cuboids:
    """A cuboid on each node, rounded off by `margin`. `axes` is (nodes, 3, 3), one axis a row."""

    points: Array
    axes: Array
    sides: Array
    margin: float = 0.0

    @classmethod
    def spheres(cls, points: Array, radius: float) -> Cuboids:
        return cls(points, np.broadcast_to(np.eye(3), (len(points), 3, 3)), np.zeros_like(points), radius)

    def slopes(self, nodes: Array, directions: Array) -> Array:
        """How much further a cuboid reaches along a direction for each mm on each of its sides."""
        return np.abs(dot(self.axes[nodes], directions[..., None, :])) / 2

    def reach(self, nodes: Array, directions: Array) -> Array:
        if not self.sides.any():
            return np.full(np.broadcast_shapes(nodes.shape, directions.shape[:-1]), self.margin)
        return self.margin + dot(self.slopes(nodes, directions), self.sides[nodes])

    def radii(self) -> Array:
        return self.margin + norm(self.sides) / 2

    def extreme(self, nodes: Array, directions: Array) -> Array:
        """The point of each that lies furthest along a direction."""
        if not self.sides.any():
            return self.points[nodes] + self.margin * directions
        signs = np.sign(np.round(dot(self.axes[nodes], directions[..., None, :]), 9))
        corner = np.einsum("...k,...kj->...j", signs * self.sides[nodes] / 2, self.axes[nodes])
        return self.points[nodes] + corner + self.margin * directions


@dataclass
class Gaps:
    """Gaps in mm. Each belongs to `owner`, and lies along `normal` at a blend of `nodes` with signed `weights`."""

    owner: Array
    gap: Array
    normal: Array
    nodes: Array
    weights: Array

    def by_position(self) -> Array:
        """(gaps, nodes, 3) slopes."""
        return self.weights[..., None] * self.normal[:, None]

    def by_side(self, cuboids: Cuboids) -> Array:
        return -np.abs(self.weights)[..., None] * cuboids.slopes(self.nodes, self.normal[:, None])

    def where(self, kept: Array) -> Gaps:
        return Gaps(*(values[kept] for values in vars(self).values()))

    def least(self, owners: int) -> Array:
        least = np.full(owners, np.inf)
        np.minimum.at(least, self.owner, self.gap)
        return least


def face_gaps(boundary: Boundary, cuboids: Cuboids, bodies: Array, within: float, plane: bool = False) -> Gaps:
    """The gaps under `within` between the concrete's faces and bodies that lie inside it.

    A body is the hull of two nodes' cuboids, or one node twice. Faces on the concrete's convex hull are measured
    from single nodes only, since the hulls follow. With `plane`, the two faces parallel to XY are left out.
    """
    counted = np.abs(boundary.normals[:, 2]) < (0.5 if plane else 2)
    single = np.flatnonzero(bodies[:, 0] == bodies[:, 1])
    planes = boundary.outer_planes[counted[boundary.outer_planes]]
    owner, facet = np.repeat(single, len(planes)), np.tile(planes, len(single))
    inward, node = -boundary.normals[facet], bodies[owner, 0]
    gap = dot(inward, cuboids.points[node]) + boundary.offsets[facet] - cuboids.reach(node, inward)
    parts: list[tuple[Array, ...]] = [(owner, gap, inward, np.zeros(len(owner)))]

    inner = np.flatnonzero(counted & ~boundary.is_outer)
    owner, facet = _near(boundary, inner, cuboids, bodies, within)
    for start in range(0, len(owner), 4096):
        chunk = slice(start, start + 4096)
        parts += _facet_gaps(boundary, facet[chunk], cuboids, bodies[owner[chunk]], owner[chunk])
    owner, gap, normal, along = map(np.concatenate, zip(*parts))
    return Gaps(owner, gap, normal, bodies[owner], np.column_stack([1 - along, along])).where(gap < within)


def mutual_gaps(cuboids: Cuboids, first: Array, second: Array, barred: Array | None = None) -> Gaps:
    """The gaps between pairs of bodies. They are not measured along the `barred` direction of each pair."""
    ends = np.hstack([first, second])
    if not len(ends):
        return Gaps(np.zeros(0, int), np.zeros(0), np.zeros((0, 3)), ends, np.zeros((0, 4)))
    points = cuboids.points[ends]
    s, t = closest_parameters(*points.transpose(1, 0, 2))
    between = unit(np.einsum("pe,pej->pj", np.column_stack([1 - s, s, t - 1, -t]), points))[:, None]
    own = np.concatenate([cuboids.axes[second[:, 0]], cuboids.axes[first[:, 0]]], axis=1)
    normals = np.concatenate([own, -own, between], axis=1)
    is_long = ends[:, [0, 2]] != ends[:, [1, 3]]
    edges = np.zeros((2, len(ends), 13, 3))
    if is_long.any():
        across, lines = _across_bodies(cuboids, ends, own)
        normals, edges = np.concatenate([normals, across], axis=1), np.concatenate([edges, lines], axis=2)
    heights = dot(normals[:, :, None], points[:, None]) - [1, 1, -1, -1] * cuboids.reach(
        ends[:, None], normals[:, :, None]
    )
    merit = np.where(norm(normals) > 0.5, heights[..., :2].min(axis=2) - heights[..., 2:].max(axis=2), -np.inf)
    if barred is not None:
        merit[np.abs(dot(normals, barred[:, None])) > 1e-3] = -np.inf
    pair, best = np.arange(len(ends)), merit.argmax(axis=1)
    normal, heights = normals[pair, best], heights[pair, best]

    # A body that the axis is across is held only where the other passes it, so that it can turn. Else both ends are.
    level = np.abs(heights[:, [0, 2]] - heights[:, [1, 3]]) < 1e-3
    nearer = np.column_stack([heights[:, 1] < heights[:, 0], heights[:, 3] > heights[:, 2]]) & ~level
    touch = cuboids.extreme(ends[pair[:, None], nearer + np.array([0, 2])], normal[:, None] * [[-1], [1]])
    passing = _passing(touch[:, 0], edges[0, pair, best], touch[:, 1], edges[1, pair, best])
    along = np.where(best[:, None] >= 13, np.column_stack(passing), np.column_stack([s, t]))
    turns = level & (along > 0) & (along < 1)
    rows = []
    for corner in ([0, 0], [1, 0], [0, 1], [1, 1]):
        u, v = np.where(turns, along, corner).T
        weights = np.column_stack([1 - u, u, v - 1, -v])
        new = ((is_long & ~turns) | (np.array(corner) == 0)).all(axis=1)
        rows.append([values[new] for values in (pair, dot(weights, heights), normal, ends, weights)])
    return Gaps(*map(np.concatenate, zip(*rows)))


def _across_bodies(cuboids: Cuboids, ends: Array, own: Array) -> tuple[Array, Array]:
    """Directions across each body and an axis of the other's cuboids, and across both; with the two lines of each."""
    senses, own = np.repeat([1, -1], 7)[:, None], np.tile(np.concatenate([own, own[:, :1]], axis=1), (1, 2, 1))
    kind = np.tile([0, 0, 0, 1, 1, 1, 2], 2)[:, None]
    normals = np.zeros_like(own)
    for _ in range(2):  # first from the bodies' axes, then from the lines on which their surfaces lie
        first = cuboids.extreme(ends[:, 1:2], -normals) - cuboids.extreme(ends[:, :1], -normals)
        second = cuboids.extreme(ends[:, 3:], normals) - cuboids.extreme(ends[:, 2:3], normals)
        lines = np.array([np.where(kind == 1, own, first), np.where(kind == 0, own, second)])
        normals = senses * unit(cross(*lines))
    return normals, lines


def _passing(a: Array, along_a: Array, b: Array, along_b: Array) -> tuple[Array, Array]:
    """Where two endless lines pass each other, in multiples of their direction vectors."""
    normal = cross(along_a, along_b)
    normal = normal / np.maximum(dot(normal, normal), 1e-300)[..., None]
    return dot(cross(b - a, along_b), normal), dot(cross(b - a, along_a), normal)


def _near(boundary: Boundary, facets: Array, cuboids: Cuboids, bodies: Array, within: float) -> tuple[Array, Array]:
    """The pairs of body and facet that neither a bounding box nor the facet's plane keeps apart."""
    ends, radius = cuboids.points[bodies], cuboids.radii()[bodies].max(axis=1, initial=0)[:, None] + within
    low, high = ends.min(axis=1) - radius, ends.max(axis=1) + radius
    corners = boundary.facets[facets]
    near = ((low[:, None] <= corners.max(axis=1)) & (high[:, None] >= corners.min(axis=1))).all(axis=2)
    heights = ends @ boundary.normals[facets].T - boundary.offsets[facets]
    body, facet = np.nonzero(near & (heights.max(axis=1) > -radius) & (heights.min(axis=1) < radius))
    # What is left is tried along the line from the body to the facet's middle.
    a, b, corners = ends[body, 0], ends[body, 1], corners[facet]
    middles = corners.mean(axis=1)
    along = np.clip(dot(middles - a, b - a) / np.maximum(dot(b - a, b - a), 1e-12), 0, 1)
    nearest = a + along[:, None] * (b - a)
    close = dot(corners - nearest[:, None], unit(middles - nearest)[:, None]).min(axis=1) < radius[body, 0]
    return body[close], facets[facet[close]]


def _facet_gaps(
    boundary: Boundary, facet: Array, cuboids: Cuboids, ends: Array, owner: Array
) -> list[tuple[Array, ...]]:
    corners, edges, outward = boundary.facets[facet], boundary.edges[facet], boundary.normals[facet, None]
    first, last = ends[:, :1], ends[:, 1:]
    a, b = cuboids.points[first], cuboids.points[last]

    # Across an edge: a second pass takes the direction from the lines on which the body's surface lies.
    edges_twice, corners_twice = np.tile(edges, (1, 2, 1)), np.tile(corners, (1, 2, 1))
    sense = np.repeat([1, -1], 4)[:, None]
    across = sense * unit(cross(b - a, edges_twice))
    near_a, near_b = cuboids.extreme(first, -across), cuboids.extreme(last, -across)
    across = sense * unit(cross(near_b - near_a, edges_twice))
    passing = _passing(near_a, near_b - near_a, corners_twice, edges_twice)[0]

    s, t = closest_parameters(a, b, corners, corners + edges)
    away = unit(a + s[..., None] * (b - a) - corners - t[..., None] * edges)
    beside, own = unit(cross(edges, outward)), cuboids.axes[ends[:, 0]]
    normals = np.concatenate([-outward, across, beside, away, outward, own, -own], axis=1)
    limit = (corners @ normals.transpose(0, 2, 1)).max(axis=1)
    gap_a = dot(normals, a) - cuboids.reach(first, normals) - limit
    gap_b = dot(normals, b) - cuboids.reach(last, normals) - limit
    merit = np.where(norm(normals) > 0.5, np.minimum(gap_a, gap_b), -np.inf)
    merit[:, 0] += _INWARD_BIAS
    merit[:, 1:9] += 1e-6 * (dot(across, corners_twice) > limit[:, 1:9] - 1e-6)  # of parallel edges, the near one
    pair, best = np.arange(len(facet)), merit.argmax(axis=1)

    # Only the stretch of the body that passes the facet is held back, so that it can turn about an edge.
    stretch = np.tile([0.0, 1.0], (len(facet), 1))
    crossing = passing[pair, np.clip(best - 1, 0, 7)]
    turns = (best >= 1) & (best <= 8) & (crossing > 0) & (crossing < 1)
    stretch[turns] = crossing[turns, None]
    start, change = gap_a[:, 9:13], gap_b[:, 9:13] - gap_a[:, 9:13]
    with np.errstate(divide="ignore", invalid="ignore"):
        enters = np.where(change < -1e-9, -start / change, 0).max(axis=1, initial=0)
        leaves = np.where(change > 1e-9, -start / change, 1).min(axis=1, initial=1)
    over = (best == 0) & (enters < leaves)
    stretch[over] = np.column_stack([enters, leaves])[over]

    gaps = (1 - stretch) * gap_a[pair, best, None] + stretch * gap_b[pair, best, None]
    second = ~turns & (ends[:, 0] != ends[:, 1])
    rows = [(owner, gaps[:, k], normals[pair, best], stretch[:, k]) for k in range(2)]
    return [rows[0], tuple(values[second] for values in rows[1])]
