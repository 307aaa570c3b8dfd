"""A problem as a finite element model: its plates become nodal forces and conditions."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.linalg import null_space

from compas_stm.arrays import Array, cross
from compas_stm.continuum.contact import Contact
from compas_stm.continuum.grid import Grid
from compas_stm.continuum.mesh import Mesh
from compas_stm.continuum.solver import Solver
from compas_stm.model import Problem, Support
from compas_stm.model.problem import SELF_WEIGHT


class ElasticBody:
    """The uncracked member on its grid, with a Young's modulus of 1 and, if plane, a thickness of 1.

    If `weighted`, each combination's compliance is multiplied by its weight.
    """

    def __init__(self, problem: Problem, weighted: bool = False) -> None:
        self.problem, self.grid = problem, Grid.from_problem(problem)
        self.mesh = Mesh(self.grid.shape, self.grid.spacing)
        self.contact = Contact(self.grid, self.mesh)
        self.thickness = float(np.ptp(problem.region.bounds[:, 2])) if problem.dimension == 2 else 1.0
        conditions = [self._support_conditions(support) for support in problem.supports]
        self._wrenches = [wrenches for _, wrenches in conditions]
        rows = sparse.vstack([rows for rows, _ in conditions] + self._steadying_conditions(), format="csr")
        rows.eliminate_zeros()
        stiffnesses, first = np.full(rows.shape[0], np.inf), 0
        for support, wrenches in zip(problem.supports, self._wrenches):
            if support.stiffness is not None:
                normal = np.flatnonzero(np.abs(wrenches[:, :3] @ problem.footprints[support.name].inward) > 0.5)
                stiffnesses[first + normal] = 1000 * support.stiffness / (problem.materials.modulus * self.thickness)
            first += len(wrenches)
        # Compliance is quadratic in the load.
        loads = [load * c.weight ** (weighted / 2) for load, c in zip(self._loads(), problem.situations)]
        self.solver = Solver(self.mesh, rows, loads, stiffnesses)

    def plate_cells(self, name: str) -> Array:
        return np.unique(self.grid.nearest_cells(self._samples(name)), axis=0)

    def reactions(self) -> dict[str, Array]:
        """Each support's force in kN and moment about its centre in kNmm, one row a combination."""
        forces = np.split(self.solver.reactions(), np.cumsum([len(w) for w in self._wrenches]), axis=1)
        supports = self.problem.supports
        reactions = {s.name: along @ wrenches for s, along, wrenches in zip(supports, forces, self._wrenches)}
        for name in reactions.keys() & self.problem.known_forces.keys():
            reactions[name][:, :3] += self.problem.known_forces[name]
        return reactions

    def lifts(self, name: str) -> Array:
        """How far a plate moves away from its support in each combination, for the modulus of 1."""
        nodes, weights = self.contact.spread(self._samples(name))
        inward = self.grid.axes @ self.problem.footprints[name].inward
        return np.array([inward @ u[:, nodes] @ weights for u in self.solver.displacements])

    def _samples(self, name: str) -> Array:
        return self.contact.samples(self.problem.footprints[name])

    def _support_conditions(self, support: Support) -> tuple[sparse.csr_matrix, Array]:
        """Its rows, and the force and moment that a unit reaction along each stands for."""
        samples, directions = self._samples(support.name), support.directions
        if not support.clamped:
            # Only the mean displacement is held, so the plate may rotate.
            nodes, weights = self.contact.spread(samples)
            wrenches = np.hstack([directions, np.zeros_like(directions)])
            return self.contact.rows(nodes[None], weights[:, None] * directions[:, None]), wrenches
        nodes = self.contact.nearest_nodes(samples)
        nodes, directions = np.repeat(nodes, len(directions)), np.tile(directions, (len(nodes), 1))
        arms = self.contact.node_points(nodes) - self.problem.footprints[support.name].centre
        return self.contact.rows(nodes[:, None], directions[:, None]), np.hstack([directions, cross(arms, directions)])

    def _steadying_conditions(self) -> list[sparse.csr_matrix]:
        """Rows against the rigid motions that the supports leave free. The loads do no work on those."""
        problem = self.problem
        possible = [0, 1, 5] if problem.dimension == 2 else list(range(6))
        resisted = np.concatenate(
            [problem.support_wrenches(support) for support in problem.supports] + [np.zeros((1, 6))]
        )
        motions = null_space(resisted[:, possible], rcond=1e-9)
        if not motions.size:
            return []
        nodes, weights = self.contact.spread(self._samples(problem.supports[0].name))
        unit_forces = np.broadcast_to(np.eye(3), (len(nodes), 3, 3))
        displacements = problem.wrench(self.contact.node_points(nodes)[:, None], unit_forces)[..., possible] @ motions
        return [self.contact.rows(nodes[None], np.abs(weights)[:, None] * displacements.transpose(2, 0, 1))]

    def _loads(self) -> list[Array]:
        loads = [self.mesh.field() for _ in self.problem.situations]
        for name, forces in self.problem.known_forces.items():
            points = (
                self.grid.points(np.argwhere(self.grid.inside) + 0.5) if name == SELF_WEIGHT else self._samples(name)
            )
            nodes, weights = self.contact.spread(points)
            for load, force in zip(loads, forces):
                load[:, nodes] += np.outer(self.grid.axes @ force, weights)
        return loads
