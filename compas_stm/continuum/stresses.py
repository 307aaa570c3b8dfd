"""The linear analysis of the uncracked member."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from compas_stm.arrays import Array
from compas_stm.continuum import element
from compas_stm.continuum.body import ElasticBody
from compas_stm.continuum.grid import Grid
from compas_stm.continuum.mesh import Mesh
from compas_stm.model import Problem
from compas_stm.model.record import Record

TOLERANCE = 1e-6


@dataclass(eq=False)
class StressField(Record):
    """Elastic stresses and reactions, with the combinations along the first axis.

    Attributes
    ----------
    stresses
        The tensor in MPa at each cell's centre, along the grid's axes.
    reactions
        By support: the force in kN, then the moment about the plate's centre in kNmm.
    """

    grid: Grid
    stresses: Array
    reactions: dict[str, list[list[float]]]

    def __post_init__(self) -> None:
        self.stresses = np.asarray(self.stresses)

    @property
    def principal_stresses(self) -> Array:
        """From the greatest tension to the greatest compression."""
        return np.linalg.eigvalsh(self.stresses)[..., ::-1]


def analyse(problem: Problem) -> StressField:
    """Stresses and reactions of the uncracked member under each combination."""
    body = _solved(problem)
    thickness = np.ptp(problem.region.bounds[:, 2]) if problem.dimension == 2 else 1.0
    scale = 1000 / thickness * body.grid.inside[..., None, None]
    stresses = np.array([scale * cell_stresses(body.mesh, u) for u in body.solver.displacements])
    return StressField(body.grid, stresses, {name: rows.tolist() for name, rows in body.reactions().items()})


def elastic_reactions(problem: Problem) -> dict[str, Array]:
    """The reactions of `analyse` alone."""
    return _solved(problem).reactions()


def cell_stresses(mesh: Mesh, u: Array) -> Array:
    """At each cell's centre, for a Young's modulus of 1."""
    slopes = element.shape_gradients(np.full(mesh.dimension, 0.5), mesh.spacing)
    at_corners = np.array([mesh.at_cells(u[:, offset:]) for offset in mesh.offsets])
    gradient = np.einsum("ai...,aj->...ij", at_corners, slopes)
    lame, shear = element.lame_constants(mesh.dimension)
    dilation = np.einsum("...ii", gradient)[..., None, None] * np.eye(mesh.dimension)
    return lame * dilation + shear * (gradient + np.swapaxes(gradient, -1, -2))


def _solved(problem: Problem) -> ElasticBody:
    body = ElasticBody(problem)
    body.solver.solve(body.grid.inside, TOLERANCE)
    return body
