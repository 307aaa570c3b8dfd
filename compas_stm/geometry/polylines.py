"""Polylines whose corners are rounded, each to its own radius."""

from __future__ import annotations

import numpy as np

from compas_stm.arrays import Array, angle_between, closest_parameters, cross, dot, norm, unit

SAG = 0.3  # mm between an arc and the chords that stand for it


def turns(points: Array) -> Array:
    """The change of direction at each corner, in radians."""
    legs = np.diff(points, axis=0)
    return np.radians(angle_between(legs[:-1], legs[1:]))


def setbacks(points: Array, radii: Array) -> Array:
    """From each point, the two ends included, to where its arc begins."""
    return np.concatenate([[0], radii * np.tan(turns(points) / 2), [0]])


def straights(points: Array, radii: Array) -> Array:
    """What the arcs leave of each leg. It is negative where they do not fit."""
    cut = setbacks(points, radii)
    return norm(np.diff(points, axis=0)) - cut[:-1] - cut[1:]


def stations(points: Array, radii: Array) -> Array:
    """(legs, 2): how far along the line each leg's straight part begins and ends."""
    straight = straights(points, radii)
    ends = np.cumsum(straight + np.concatenate([[0], radii * turns(points)]))
    return np.column_stack([ends - straight, ends])


def rounded(points: Array, radii: Array) -> tuple[Array, Array]:
    """The line as short chords, and which of its segments are straight legs."""
    line, is_leg = [points[:1]], [True]
    directions, cut = unit(np.diff(points, axis=0)), setbacks(points, radii)[1:]
    for corner, before, after, radius, angle, back in zip(
        points[1:], directions, directions[1:], radii, turns(points), cut
    ):
        steps = max(int(np.ceil(angle / (2 * np.arccos(1 - SAG / radius)))), 1)
        swept = np.linspace(0, angle, steps + 1)[:, None]
        inward = unit(after - before * dot(after, before))
        line.append(corner - back * before + radius * (np.sin(swept) * before + (1 - np.cos(swept)) * inward))
        is_leg += [False] * steps + [True]
    return np.concatenate([*line, points[-1:]]), np.array(is_leg)


def segment_distances(a0: Array, a1: Array, b0: Array, b1: Array) -> Array:
    s, t = closest_parameters(a0, a1, b0, b1)
    return norm(a0 + s[..., None] * (a1 - a0) - b0 - t[..., None] * (b1 - b0))


def tube(line: Array, radius: float, sides: int = 6) -> Array:
    """(count, 4, 3) faces around each segment."""
    along = unit(np.diff(line, axis=0))
    first = unit(cross(along, np.eye(3)[np.abs(along).argmin(axis=1)]))
    angles = np.linspace(0, 2 * np.pi, sides + 1)[:, None]
    rings = radius * (np.cos(angles) * first[:, None] + np.sin(angles) * cross(along, first)[:, None])
    starts, ends = line[:-1, None] + rings, line[1:, None] + rings
    return np.stack([starts[:, :-1], starts[:, 1:], ends[:, 1:], ends[:, :-1]], axis=2).reshape(-1, 4, 3)


def with_arcs(points: Array, radii: Array) -> Array:
    """Its first point; the start, middle and end of each arc; and its last point."""
    directions, back = unit(np.diff(points, axis=0)), setbacks(points, radii)[1:-1, None]
    rise = (radii * (1 / np.cos(turns(points) / 2) - 1))[:, None] * unit(directions[1:] - directions[:-1])
    arcs = points[1:-1, None] + np.stack([-back * directions[:-1], rise, back * directions[1:]], axis=1)
    return np.vstack([points[:1], arcs.reshape(-1, 3), points[-1:]])
