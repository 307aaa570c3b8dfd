"""Stiffness products and strain energies, WIDTH cells at a time and without a matrix.

A field is (components, length), laid out by `Mesh`. `starts` lists the first of each WIDTH cells to work on,
`offsets` leads from a cell to its corners, and `modal` comes from `element.modal_stiffness`.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from compas_stm.arrays import Array
from compas_stm.continuum.compiled import WIDTH, delay, inline, kernel, load, spread, store

Values = Any  # Lanes, or a tuple of them by corner or by mode


@inline
def _hadamard4(values: Values) -> Values:
    """From four corners to their modes, or back."""
    a, b, c, d = values
    return (a + b) + (c + d), (a - b) + (c - d), (a + b) - (c + d), (a - b) - (c - d)


@inline
def _hadamard8(values: Values) -> Values:
    a, b, c, d = _hadamard4(values[:4])
    e, f, g, h = _hadamard4(values[4:])
    return a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h


@inline
def _face(u: Array, first: int, second: int) -> Values:
    """Four corners, which are two pairs of neighbours in memory."""
    return load(u, first), load(u, first + 1), load(u, second), load(u, second + 1)


@inline
def _quad_modes(u: Array, cell: int, offsets: Values) -> Values:
    return _hadamard4(_face(u, cell, cell + offsets[2]))


@inline
def _hex_modes(u: Array, cell: int, offsets: Values) -> Values:
    return _hadamard8(_face(u, cell, cell + offsets[2]) + _face(u, cell + offsets[4], cell + offsets[6]))


@inline
def _couple2(modal: Array, s: int, modulus: Values, x: Values, y: Values) -> Values:
    """The forces of symmetry class `s`."""
    xx, xy, yy = spread(modal[s, 0, 0]), spread(modal[s, 0, 1]), spread(modal[s, 1, 1])
    return modulus * (xx * x + xy * y), modulus * (xy * x + yy * y)


@inline
def _couple3(modal: Array, s: int, modulus: Values, x: Values, y: Values, z: Values) -> Values:
    xx, xy, xz = spread(modal[s, 0, 0]), spread(modal[s, 0, 1]), spread(modal[s, 0, 2])
    yy, yz, zz = spread(modal[s, 1, 1]), spread(modal[s, 1, 2]), spread(modal[s, 2, 2])
    return (
        modulus * (xx * x + xy * y + xz * z),
        modulus * (xy * x + yy * y + yz * z),
        modulus * (xz * x + yz * y + zz * z),
    )


@inline
def _quad_modal_forces(modal: Array, modulus: Values, x: Values, y: Values) -> Values:
    x2, y1 = _couple2(modal, 0, modulus, x[2], y[1])
    x3, y0 = _couple2(modal, 1, modulus, x[3], y[0])
    x0, y3 = _couple2(modal, 2, modulus, x[0], y[3])
    x1, y2 = _couple2(modal, 3, modulus, x[1], y[2])
    return (x0, x1, x2, x3), (y0, y1, y2, y3)


@inline
def _hex_modal_forces(modal: Array, modulus: Values, x: Values, y: Values, z: Values) -> Values:
    x4, y2, z1 = _couple3(modal, 0, modulus, x[4], y[2], z[1])
    x5, y3, z0 = _couple3(modal, 1, modulus, x[5], y[3], z[0])
    x6, y0, z3 = _couple3(modal, 2, modulus, x[6], y[0], z[3])
    x7, y1, z2 = _couple3(modal, 3, modulus, x[7], y[1], z[2])
    x0, y6, z5 = _couple3(modal, 4, modulus, x[0], y[6], z[5])
    x1, y7, z4 = _couple3(modal, 5, modulus, x[1], y[7], z[4])
    x2, y4, z7 = _couple3(modal, 6, modulus, x[2], y[4], z[7])
    x3, y5, z6 = _couple3(modal, 7, modulus, x[3], y[5], z[6])
    return (x0, x1, x2, x3, x4, x5, x6, x7), (y0, y1, y2, y3, y4, y5, y6, y7), (z0, z1, z2, z3, z4, z5, z6, z7)


@inline
def _add_edge(forces: Array, node: int, near: Values, far: Values, carried: Array, edge: int) -> None:
    """Add the forces at both ends of an edge along the last axis.

    The far end is the next cell's near end, so the last lane's is carried over to the next call.
    """
    store(forces, node, load(forces, node) + near + delay(load(carried, edge * WIDTH), far))
    store(carried, edge * WIDTH, far)


@inline
def _add_face(forces: Array, first: int, second: int, values: Values, carried: Array, edge: int) -> None:
    _add_edge(forces, first, values[0], values[1], carried, edge)
    _add_edge(forces, second, values[2], values[3], carried, edge + 1)


@inline
def _add_hex(forces: Array, cell: int, offsets: Values, modes: Values, carried: Array, edge: int) -> None:
    corners = _hadamard8(modes)
    _add_face(forces, cell, cell + offsets[2], corners[:4], carried, edge)
    _add_face(forces, cell + offsets[4], cell + offsets[6], corners[4:], carried, edge + 2)


@inline
def _work(modes: Values, forces: Values) -> Values:
    return modes[0] * forces[0] + modes[1] * forces[1] + modes[2] * forces[2] + modes[3] * forces[3]


@kernel
def add_quad_forces(u: Array, out: Array, moduli: Array, starts: Array, offsets: Values, modal: Array) -> None:
    """out += K u. Before a gap in `starts`, and at its end, the last cell must have no stiffness."""
    carried, length = np.zeros(4 * WIDTH, u.dtype), u.shape[1]
    for cell in starts:
        x, y = _quad_modes(u, cell, offsets), _quad_modes(u, length + cell, offsets)
        fx, fy = _quad_modal_forces(modal, load(moduli, cell), x, y)
        _add_face(out, cell, cell + offsets[2], _hadamard4(fx), carried, 0)
        _add_face(out, length + cell, length + cell + offsets[2], _hadamard4(fy), carried, 2)


@kernel
def add_hex_forces(u: Array, out: Array, moduli: Array, starts: Array, offsets: Values, modal: Array) -> None:
    """out += K u. Before a gap in `starts`, and at its end, the last cell must have no stiffness."""
    carried, length = np.zeros(12 * WIDTH, u.dtype), u.shape[1]
    for cell in starts:
        x, y = _hex_modes(u, cell, offsets), _hex_modes(u, length + cell, offsets)
        fx, fy, fz = _hex_modal_forces(modal, load(moduli, cell), x, y, _hex_modes(u, 2 * length + cell, offsets))
        _add_hex(out, cell, offsets, fx, carried, 0)
        _add_hex(out, length + cell, offsets, fy, carried, 4)
        _add_hex(out, 2 * length + cell, offsets, fz, carried, 8)


@kernel
def quad_energies(u: Array, out: Array, moduli: Array, starts: Array, offsets: Values, modal: Array) -> None:
    """out = u . K u of each cell, which is twice its strain energy."""
    for cell in starts:
        x, y = _quad_modes(u, cell, offsets), _quad_modes(u, u.shape[1] + cell, offsets)
        fx, fy = _quad_modal_forces(modal, load(moduli, cell), x, y)
        store(out, cell, _work(x, fx) + _work(y, fy))


@kernel
def hex_energies(u: Array, out: Array, moduli: Array, starts: Array, offsets: Values, modal: Array) -> None:
    """out = u . K u of each cell, which is twice its strain energy."""
    length = u.shape[1]
    for cell in starts:
        x, y = _hex_modes(u, cell, offsets), _hex_modes(u, length + cell, offsets)
        z = _hex_modes(u, 2 * length + cell, offsets)
        fx, fy, fz = _hex_modal_forces(modal, load(moduli, cell), x, y, z)
        first = _work(x[:4], fx[:4]) + _work(y[:4], fy[:4]) + _work(z[:4], fz[:4])
        store(out, cell, first + _work(x[4:], fx[4:]) + _work(y[4:], fy[4:]) + _work(z[4:], fz[4:]))
