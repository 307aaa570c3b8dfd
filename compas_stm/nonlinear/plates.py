"""Loads, steel plates and supports as nodal forces in N, and as springs in N/mm.

A plate stays flat, but turns and slides freely. A plate that was bonded would act as reinforcement.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import orth

from compas_stm.arrays import Array
from compas_stm.continuum.contact import Contact
from compas_stm.model import Problem, Support
from compas_stm.model.problem import SELF_WEIGHT

STIFFER = 4.0  # than the layer of cells behind a plate; stiffer springs would only slow the relaxation
MOST_NODES = 400  # under a plate that stays flat; a larger one is a pressure


@dataclass
class Springs:
    """`rows` give their stretch from the displacements. Those that `lift` carry no tension."""

    rows: sparse.csr_matrix
    stiffness: Array
    lift: Array

    @classmethod
    def alike(cls, rows: sparse.csr_matrix, stiffness: float, lift: bool = False) -> Springs:
        return cls(rows, np.full(rows.shape[0], stiffness), np.full(rows.shape[0], lift))


class Plates:
    """`pulled` gives, for each plate that pulls, how deep in mm it is anchored."""

    def __init__(self, problem: Problem, contact: Contact, modulus: float, pulled: dict[str, float]) -> None:
        self._problem, self._contact, self._pulled = problem, contact, pulled
        self._bedding = STIFFER * modulus / contact.grid.spacing.mean()

    def loads(self, combination: int) -> Array:
        grid, field = self._contact.grid, self._contact.mesh.field()
        for name, forces in self._problem.known_forces.items():
            points = grid.points(np.argwhere(grid.inside) + 0.5) if name == SELF_WEIGHT else self._samples(name)
            nodes, weights = self._contact.spread(points)
            field[:, nodes] += 1000 * np.outer(grid.axes @ forces[combination], weights)
        return field

    def springs(self, combination: int) -> Iterator[Springs]:
        problem = self._problem
        for support in problem.supports:
            yield from self._holding(support)
        for plate in problem.plates:
            force = problem.known_forces.get(plate.name)
            is_idle = force is not None and not force[combination].any()
            is_spread = problem.divisions(plate.name).prod() > 1
            if not (is_idle or is_spread or plate.name in self._pulled or getattr(plate, "clamped", False)):
                yield from self._flattening(plate.name)

    def _samples(self, name: str) -> Array:
        footprint = self._problem.footprints[name]
        return self._contact.samples(footprint) + self._pulled.get(name, 0.0) * footprint.inward

    def _holding(self, support: Support) -> Iterator[Springs]:
        contact, footprint = self._contact, self._problem.footprints[support.name]
        samples, rigid = self._samples(support.name), self._bedding * footprint.area
        for direction in support.directions:
            if support.clamped:
                nodes = contact.nearest_nodes(samples)
                yield Springs.alike(contact.rows(nodes[:, None], direction[None, None]), 2 * rigid / len(nodes))
                continue
            nodes, weights = contact.spread(samples)
            is_normal = abs(direction @ footprint.inward) > 0.5
            rows = contact.rows(nodes[None], weights[None, :, None] * (footprint.inward if is_normal else direction))
            stated = 1000 * support.stiffness if is_normal and support.stiffness else np.inf
            yield Springs.alike(rows, min(rigid, stated), is_normal and support.compression_only)

    def _flattening(self, name: str) -> Iterator[Springs]:
        contact, footprint = self._contact, self._problem.footprints[name]
        nodes, weights = contact.spread(self._samples(name))
        if len(nodes) > MOST_NODES:
            return
        scales, places = np.sqrt(np.abs(weights)), footprint.local(contact.node_points(nodes))
        planes = np.column_stack([np.ones(len(nodes)), places[:, footprint.lateral_axes] / footprint.size.max()])
        flat = orth(scales[:, None] * planes, rcond=1e-6)
        warping = (np.eye(len(nodes)) - flat @ flat.T) * scales
        rows = contact.rows(nodes[None], warping[:, :, None] * footprint.inward)
        yield Springs.alike(rows, self._bedding * footprint.area)
