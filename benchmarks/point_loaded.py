"""The reference grids: unit cells, supports at grid nodes, and a unit load downward on one node."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from compas_stm.continuum.mesh import Mesh
from compas_stm.continuum.solver import Solver
from compas_stm.topology.simp import Simp


@dataclass
class Case:
    shape: tuple[int, ...]
    fixed: list[tuple[tuple[int, ...], int]]  # grid node and component
    loaded: tuple[int, ...]
    volume_fraction: float
    radius: float

    @classmethod
    def beam(cls, length: int, height: int) -> Case:
        return cls((length, height), [((0, 0), 0), ((0, 0), 1), ((length, 0), 1)], (length // 2, height), 0.25, 1.5)

    @classmethod
    def pile_cap(cls, side: int) -> Case:
        near = round(side / 10)
        far, middle = side - near, side // 2
        fixed = [((i, j, 0), 2) for i in (near, far) for j in (near, far)]
        fixed += [((near, near, 0), 0), ((near, near, 0), 1), ((far, near, 0), 1)]
        return cls((side, side, middle), fixed, (middle, middle, middle), 0.05, 2.5)

    def solver(self) -> Solver:
        mesh = Mesh(self.shape, np.ones(len(self.shape)))
        load = mesh.field()
        mesh.at_nodes(load)[(-1, *self.loaded)] = -1
        dofs = [mesh.node_numbers(np.array(node)) + component * mesh.length for node, component in self.fixed]
        conditions = sparse.csr_matrix((np.ones(len(dofs)), (range(len(dofs)), dofs)), (len(dofs), load.size))
        return Solver(mesh, conditions, [load])

    def steps(self) -> Iterator[float]:
        """The compliance of each step of SIMP."""
        inside = np.ones(self.shape, bool)
        simp = Simp(self.solver(), inside, ~inside, self.radius)
        return (compliance for _, compliance in simp.iterate(self.volume_fraction))
