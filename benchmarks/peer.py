"""The same SIMP work in pyMOTO, at its fastest setting."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pymoto
from point_loaded import Case

from compas_stm.continuum.element import POISSON
from compas_stm.topology.simp import MOVE_LIMIT, SOLVER_TOLERANCE, VOID_MODULUS


def steps(case: Case) -> Iterator[float]:
    """The compliance of each step: multigrid CG from the last solution, and no second solve for the adjoint."""
    domain, dimension = pymoto.VoxelDomain(*case.shape), len(case.shape)
    fixed = [dimension * domain.get_nodenumber(*node) + component for node, component in case.fixed]
    load = np.zeros(dimension * domain.nnodes)
    load[dimension * domain.get_nodenumber(*case.loaded) + dimension - 1] = -1
    assemble = pymoto.AssembleStiffness(domain, bc=np.array(fixed), poisson_ratio=POISSON, plane="stress")
    cone = pymoto.DensityFilter(domain, radius=case.radius)

    levels = [pymoto.solvers.GeometricMultigrid(domain, smooth_steps=1)]
    while len(levels) < dimension:
        levels.append(pymoto.solvers.GeometricMultigrid(levels[-1].sub_domain, smooth_steps=1))
        levels[-2].inner_level = levels[-1]
    solver = pymoto.solvers.CG(preconditioner=levels[0], tol=SOLVER_TOLERANCE)

    design, u = np.full(domain.nel, case.volume_fraction), None
    volumes, cell_matrix, dofs = cone._sensitivity(np.ones(domain.nel)), assemble.elmat[0], assemble.dofconn_row
    while True:
        densities = cone(design)
        solver.update(assemble(VOID_MODULUS + (1 - VOID_MODULUS) * densities**3))
        u = solver.solve(load, x0=u)
        yield float(load @ u)
        energies = np.einsum("ei,ei->e", u[dofs] @ cell_matrix, u[dofs])
        gains = np.maximum(cone._sensitivity(3 * densities**2 * energies), 0) / volumes
        design = _optimality_criteria(design, design * np.sqrt(gains), volumes, case.volume_fraction * domain.nel)


def _optimality_criteria(design: np.ndarray, wanted: np.ndarray, volumes: np.ndarray, target: float) -> np.ndarray:
    least, most = design - MOVE_LIMIT, np.minimum(design + MOVE_LIMIT, 1)
    low, high = 1e-6, 1e6
    while high > 1.00001 * low:
        gain = np.sqrt(low * high)
        updated = np.clip(gain * wanted, least, most)
        low, high = (gain, high) if updated @ volumes < target else (low, gain)
    return updated
