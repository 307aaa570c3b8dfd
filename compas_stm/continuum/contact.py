"""How points and plates in space act on the nodes of a grid."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from compas_stm.arrays import Array
from compas_stm.continuum import element
from compas_stm.continuum.grid import Grid
from compas_stm.continuum.mesh import Mesh
from compas_stm.model.footprint import Footprint

SAMPLES_PER_CELL = 4


class Contact:
    def __init__(self, grid: Grid, mesh: Mesh) -> None:
        self.grid, self.mesh = grid, mesh

    def samples(self, footprint: Footprint) -> Array:
        """Points that stand for equal parts of a plate."""
        cell = np.maximum(np.abs(footprint.axes @ self.grid.axes.T) @ self.grid.spacing, 1e-9)
        counts = SAMPLES_PER_CELL * np.ceil(footprint.size / cell - 1e-6)
        counts[self.mesh.dimension :] = 1
        return footprint.part_centres(counts)

    def spread(self, points: Array) -> tuple[Array, Array]:
        """Nodes, and weights that sum to one, with the same resultant as equal forces on the points."""
        cells = self.grid.nearest_cells(points)
        weights = element.shape_values(self.grid.coordinates(points) - cells) / len(points)
        nodes = self.mesh.node_numbers(cells)[:, None] + self.mesh.offsets
        weights = np.bincount(nodes.ravel(), weights.ravel())
        nodes = np.flatnonzero(np.abs(weights) > 1e-12)
        return nodes, weights[nodes]

    def nearest_nodes(self, points: Array) -> Array:
        cells = self.grid.nearest_cells(points)
        nearest = np.clip(np.rint(self.grid.coordinates(points)).astype(int), cells, cells + 1)
        return np.unique(self.mesh.node_numbers(nearest))

    def node_points(self, nodes: Array) -> Array:
        return self.grid.points(np.column_stack(np.unravel_index(nodes, self.mesh.node_shape)))

    def rows(self, nodes: Array, vectors: Array) -> sparse.csr_matrix:
        """Linear functions of a field, from (rows, nodes) node numbers and (rows, nodes, 3) world vectors."""
        dimension = self.mesh.dimension
        values, columns = np.broadcast_arrays(
            vectors @ self.grid.axes.T, nodes[..., None] + self.mesh.length * np.arange(dimension)
        )
        rows = np.repeat(np.arange(len(values)), int(np.prod(values.shape[1:])))
        values = np.where(np.abs(values) > 1e-14, values, 0)
        return sparse.csr_matrix((values.ravel(), (rows, columns.ravel())), (len(values), dimension * self.mesh.length))
