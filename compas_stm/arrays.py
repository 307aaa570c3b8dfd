"""Small vector helpers that act on the last axis of an array."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def norm(vectors: Array) -> Array:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Array) -> Array:
    """Unit vectors. A zero vector stays zero."""
    return vectors / np.maximum(norm(vectors), 1e-300)[..., None]


def cross(a: Array, b: Array) -> Array:
    """The cross product, without the overhead that dominates `numpy.cross` on small arrays."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def angle_between(a: Array, b: Array) -> Array:
    """In degrees, from 0 to 180."""
    return np.degrees(np.arctan2(norm(cross(a, b)), dot(a, b)))


def xyz(vector: Any) -> Array:
    """A point or vector of two or three components, as three."""
    return np.array([*vector, 0.0][:3], dtype=float)


def lattice(*coordinates: Array) -> Array:
    """All combinations of the coordinates along each axis, one point a row."""
    points = np.empty((*map(len, coordinates), len(coordinates)), np.result_type(*coordinates))
    for axis, along in enumerate(np.ix_(*coordinates)):
        points[..., axis] = along
    return points.reshape(-1, len(coordinates))


def closest_parameters(a0: Array, a1: Array, b0: Array, b1: Array) -> tuple[Array, Array]:
    """Where, from 0 to 1, segments a and b come closest to each other."""
    a, b, offset = a1 - a0, b1 - b0, a0 - b0
    aa, bb, ab = np.maximum(dot(a, a), 1e-12), np.maximum(dot(b, b), 1e-12), dot(a, b)
    skew = np.maximum(aa * bb - ab**2, 1e-12 * aa * bb)
    s = np.clip((ab * dot(b, offset) - bb * dot(a, offset)) / skew, 0, 1)
    t = np.clip((ab * s + dot(b, offset)) / bb, 0, 1)
    return np.clip((ab * t - dot(a, offset)) / aa, 0, 1), t
