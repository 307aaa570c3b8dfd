"""Topology optimisation of a problem."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from compas_stm.arrays import Array
from compas_stm.continuum.body import ElasticBody
from compas_stm.continuum.grid import Grid
from compas_stm.model import Problem
from compas_stm.model.record import Record
from compas_stm.progress import Progress, report
from compas_stm.topology.simp import Simp

DEFAULT_VOLUME = {2: 0.25, 3: 0.08}
LEAST_STEPS, MOST_STEPS = 20, 150
SETTLED = 1e-3  # change of compliance in a step


@dataclass(eq=False)
class DensityField(Record):
    """Where material carries the loads best.

    Attributes
    ----------
    densities
        From 0 to 1, for each cell of the grid.
    compliances
        Of each step, for a Young's modulus of 1.
    """

    grid: Grid
    densities: Array
    compliances: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.densities = np.asarray(self.densities)


def optimise_topology(problem: Problem, progress: Progress = None) -> DensityField:
    """The stiffest layout, summed over the combinations, of a fraction of the concrete."""
    body, settings = ElasticBody(problem), problem.generate
    # A plate left on void would wreck the run. A clamped face is free to choose where it bears.
    solid = np.zeros_like(body.grid.inside)
    for plate in problem.plates:
        if not getattr(plate, "clamped", False):
            solid[tuple(body.plate_cells(plate.name).T)] = True
    simp = Simp(body.solver, body.grid.inside, solid, settings.filter_radius)
    result = DensityField(body.grid, solid)
    steps = simp.iterate(settings.volume_fraction or DEFAULT_VOLUME[problem.dimension])
    for step, (densities, compliance) in enumerate(islice(steps, MOST_STEPS), 1):
        result.densities = densities
        result.compliances.append(compliance)
        report(progress, "Topology optimisation", step / (step + LEAST_STEPS))
        if step >= LEAST_STEPS and np.ptp(result.compliances[-3:]) <= 2 * SETTLED * compliance:
            break
    report(progress, "Topology optimisation", 1.0)
    return result
