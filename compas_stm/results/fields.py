"""Stress and density fields as coloured lines and faces."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from compas_stm.arrays import Array
from compas_stm.results import palette
from compas_stm.results.palette import Colour

if TYPE_CHECKING:
    from compas_stm.continuum import StressField
    from compas_stm.topology import DensityField

SHOWN_CELLS = 1500


def stress_lines(field: StressField, combination: int) -> tuple[Array, list[Colour]]:
    """(count, 2, 3) strokes along the principal stresses, longer for greater ones, and their colours."""
    grid, dimension = field.grid, len(field.grid.shape)
    stride = max(round((grid.inside.sum() / SHOWN_CELLS) ** (1 / dimension)), 1)
    cells = np.argwhere(grid.inside)
    cells = cells[(cells % stride == stride // 2).all(axis=1)]
    values, vectors = np.linalg.eigh(field.stresses[combination][tuple(cells.T)])
    sizes = np.minimum(np.abs(values) / max(np.percentile(np.abs(values).max(axis=1), 97), 1e-12), 1)
    cell, k = np.nonzero(sizes > (0.02 if dimension == 2 else 0.12))
    halves = 0.7 * stride * grid.spacing.mean() * np.sqrt(sizes[cell, k, None]) * (vectors[cell, :, k] @ grid.axes)
    centres = grid.points(cells[cell] + 0.5)
    colours = [palette.TENSION if value > 0 else palette.COMPRESSION for value in values[cell, k]]
    return np.stack([centres - halves, centres + halves], axis=1), colours


def solid_cells(field: DensityField, darkest: float = 1.0) -> tuple[Array, list[Colour]]:
    """(count, 4, 3) faces and their greys: each cell of a plane layout, or the surface of a solid one."""
    grid, densities = field.grid, field.densities
    if densities.ndim == 2:
        cells = np.argwhere(densities > 0.02)
        corners, values = cells[:, None] + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]), densities[tuple(cells.T)]
    else:
        faces, shades = [], []
        for axis, shade in enumerate((0.75, 0.6, 0.4)):
            square = np.roll([[0, 0, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1]], axis, axis=1)
            faces.append(
                np.argwhere(np.diff(densities > 0.25, axis=axis, prepend=False, append=False))[:, None] + square
            )
            shades.append(np.full(len(faces[-1]), shade))
        corners, values = np.concatenate(faces), np.concatenate(shades)
    return grid.points(corners), [(grey, grey, grey) for grey in (242 - 215 * darkest * values).astype(int).tolist()]
