"""The solver's work on whole fields, each step in one pass over memory."""

from __future__ import annotations

from typing import Any

import numpy as np

from compas_stm.arrays import Array
from compas_stm.continuum.compiled import inline, kernel


@kernel
def inner(a: Array, b: Array) -> float:
    """The dot product, summed in double precision."""
    a, b = a.ravel(), b.ravel()
    total = 0.0
    for i in range(len(a)):
        total += np.float64(a[i]) * np.float64(b[i])
    return total


@kernel
def blend(keep: float, target: Array, add: float, source: Array) -> None:
    """target = keep * target + add * source"""
    target, source = target.ravel(), source.ravel()
    keep, add = target.dtype.type(keep), target.dtype.type(add)
    for i in range(len(target)):
        target[i] = keep * target[i] + add * source[i]


@kernel
def relax(u: Array, step: Array, loads: Array, forces: Array, scale: Array, momentum: float, gain: float) -> None:
    """One step of Chebyshev smoothing: step = momentum * step + gain * scale * (loads - forces); u += step."""
    u, step, loads, forces, scale = u.ravel(), step.ravel(), loads.ravel(), forces.ravel(), scale.ravel()
    momentum, gain = u.dtype.type(momentum), u.dtype.type(gain)
    for i in range(len(u)):
        step[i] = momentum * step[i] + gain * scale[i] * (loads[i] - forces[i])
        u[i] += step[i]


@kernel
def relax_from_zero(u: Array, step: Array, loads: Array, scale: Array, gain: float) -> None:
    u, step, loads, scale, gain = u.ravel(), step.ravel(), loads.ravel(), scale.ravel(), u.dtype.type(gain)
    for i in range(len(u)):
        u[i] = step[i] = gain * scale[i] * loads[i]


@kernel
def add_rank_ones(u: Array, out: Array, starts: Array, columns: Array, values: Array, weights: Array) -> None:
    """out += weight * row * (row . u) for each row of a CSR matrix."""
    u, out = u.ravel(), out.ravel()
    for row in range(len(weights)):
        along = 0.0
        for k in range(starts[row], starts[row + 1]):
            along += values[k] * u[columns[k]]
        for k in range(starts[row], starts[row + 1]):
            out[columns[k]] += weights[row] * along * values[k]


@inline
def _at(slab: int, node: int, nodes: int, stride: int, i: int) -> Any:
    # Unsigned, since the test for a negative index would stop the loops from vectorising.
    return np.uint64((slab * nodes + node) * stride + i)


@kernel
def refine(coarse: Array, fine: Array, slabs: int, nodes: int, stride: int, keep: float) -> None:
    """fine = keep * fine + the linear interpolation of `coarse` along one axis.

    Each component of `fine` is read as (slabs, nodes, stride), and of `coarse` as (slabs, nodes // 2 + 1, stride).
    """
    few, half, keep = nodes // 2 + 1, fine.dtype.type(0.5), fine.dtype.type(keep)
    for c in range(len(fine)):
        source, target = coarse[c], fine[c]
        for slab in range(slabs):
            if stride == 1:
                for node in range(nodes):
                    between = source[_at(slab, node >> 1, few, 1, 0)] + source[_at(slab, node + 1 >> 1, few, 1, 0)]
                    target[_at(slab, node, nodes, 1, 0)] = keep * target[_at(slab, node, nodes, 1, 0)] + half * between
                continue
            for node in range(nodes):
                for i in range(stride):
                    here = _at(slab, node, nodes, stride, i)
                    low, high = _at(slab, node >> 1, few, stride, i), _at(slab, node + 1 >> 1, few, stride, i)
                    target[here] = keep * target[here] + half * (source[low] + source[high])


@inline
def _gather(source: Array, target: Array, slab: int, node: int, nodes: int, stride: int) -> None:
    weight, last = source.dtype.type, nodes - 1
    before, at, after = max(2 * node - 1, 0), min(2 * node, last), min(2 * node + 1, last)
    w0, w1, w2 = weight(0.5 * (node > 0)), weight(2 * node <= last), weight(0.5 * (2 * node < last))
    for i in range(stride):
        target[_at(slab, node, nodes // 2 + 1, stride, i)] = (
            w0 * source[_at(slab, before, nodes, stride, i)]
            + w1 * source[_at(slab, at, nodes, stride, i)]
            + w2 * source[_at(slab, after, nodes, stride, i)]
        )


@kernel
def coarsen(fine: Array, coarse: Array, slabs: int, nodes: int, stride: int) -> None:
    """The transpose of `refine`: each coarse node gathers its own force and half of each neighbour's."""
    for c in range(len(fine)):
        source, target = fine[c], coarse[c]
        for slab in range(slabs):
            for node in range(nodes // 2 + 1):
                if stride == 1:
                    _gather(source, target, slab, node, nodes, 1)  # a constant, so the inner loop disappears
                else:
                    _gather(source, target, slab, node, nodes, stride)


@kernel
def correlate(values: Array, out: Array, first: int, last: int, offsets: Array, weights: Array) -> None:
    """out[i] = the sum of weights * values[i + offsets], for i from `first` up to `last`."""
    for start in range(first, last, 1024):  # in pieces that stay in the cache
        piece = out[start : min(start + 1024, last)]
        piece[:] = 0
        for k in range(len(offsets)):
            shifted, weight = values[start + offsets[k] :], weights[k]
            for i in range(len(piece)):
                piece[i] += weight * shifted[i]
