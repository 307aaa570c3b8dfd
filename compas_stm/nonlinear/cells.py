"""The grid on which a member is loaded to failure."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from compas_stm.continuum.grid import Grid, cell_size
from compas_stm.limits import NONLINEAR_CELLS
from compas_stm.model import Problem

ACROSS = {2: 16, 3: 12}  # cells across the least size
BUDGET = {2: 8_000, 3: 9_000}  # cells in the concrete, unless the user sets their size
LARGEST = 100.0  # mm, about the spacing of cracks
ENOUGH = {2: 2_000, 3: 9_000}  # cells; a large member gets more only for its thin parts
THIN = 4  # cells; a part that is thinner bends too stiffly


def grid_for(problem: Problem, cell: float | None) -> Grid:
    if cell is not None:
        return Grid.from_cells(problem, [cell], "cell", NONLINEAR_CELLS)
    region = problem.region
    smallest = cell_size(region, BUDGET[region.dimension])
    largest = max(LARGEST, cell_size(region, ENOUGH[region.dimension]))
    size = max(min(region.least_size / ACROSS[region.dimension], largest), smallest)
    while True:
        grid = Grid.from_cells(problem, [_fitted(problem, size / 1.5**k) for k in range(4)], "cell", NONLINEAR_CELLS)
        if size / 1.25 < smallest or not has_thin_parts(grid):
            return grid
        size /= 1.25


def has_thin_parts(grid: Grid) -> bool:
    thick = ndimage.binary_opening(grid.inside, np.ones([THIN] * len(grid.shape)))
    return bool(thick.sum() < 0.98 * grid.inside.sum())


def _fitted(problem: Problem, size: float) -> float:
    """The size near this one whose grid lines come closest to the concrete's corners."""
    corners = problem.region.boundary.vertices @ problem.axes[: problem.dimension].T
    extent = np.ptp(corners, axis=0)

    def misfit(cell: float) -> float:
        places = (corners - corners.min(axis=0)) / extent * np.maximum(np.round(extent / cell), 1)
        return float(np.abs(places - places.round()).mean() + 0.1 * abs(cell / size - 1))

    return float(min(size * np.linspace(0.88, 1.12, 25), key=misfit))
