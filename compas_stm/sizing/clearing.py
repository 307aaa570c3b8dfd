"""Moving ties away from the faces, so that their bars fit, and solving the truss again."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Callable

import numpy as np

from compas_stm.arrays import Array
from compas_stm.generation.conditions import SHAPE_CONDITIONS
from compas_stm.generation.connection import connect, sight_lines, without_idle
from compas_stm.generation.descent import Descent
from compas_stm.generation.repair import lenient_site
from compas_stm.generation.site import Site
from compas_stm.generation.step import Step
from compas_stm.geometry.clearance import Cuboids, face_gaps
from compas_stm.model import Problem
from compas_stm.sizing.optimum import ROUNDS, Sizer
from compas_stm.statics.equilibrium import as_forces, as_layout
from compas_stm.statics.forces import Forces
from compas_stm.statics.layout import Layout
from compas_stm.zones import ExpandedModel

PENALTY = 20.0
CLOSE_ENOUGH = 10.0  # mm short of the depth that was asked
NEAR = 120.0  # mm; a node that is this much deeper than the shallowest part of its tie is not in the way


class Clearing:
    """Remembers how deep each tie and node has been asked to lie, so that one move does not undo another."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._depths = problem, dict[tuple[int, int], float]()

    def moved(self, model: ExpandedModel, shortfalls: dict[str, float]) -> Forces | None:
        """With these ties further in by these mm, if a truss of the same nodes can be."""
        problem, forces = self._problem, model.forces
        layout = as_layout(problem, forces)
        site = Site(problem) if problem.truss is None else lenient_site(problem, layout)
        if problem.dimension == 3:  # ties that cross stay in one plane, or their layers would run into each other
            shortfalls = dict.fromkeys(shortfalls, max(shortfalls.values()))
        for name, shortfall in shortfalls.items():
            a, b = layout.ends[list(forces.axial).index(name)].tolist()
            bodies = np.array([[a, b], [a, a], [b, b]])
            depths = site.gaps(layout.points, bodies, 1000).least(3) + site.margin
            depths[0] = depths.min()
            for body, depth in zip(bodies.tolist(), depths):
                if depth < min(depths[0] + NEAR, 1000):
                    self._depths[tuple(body)] = max(depth + shortfall, self._depths.get(tuple(body), 0))

        def publish(sized: Layout) -> Forces:
            moved = as_forces(problem, sized, forces.truss.node_names, site.sharing, **forces.truss.attributes)
            return replace(moved, notes=forces.notes, warnings=forces.warnings)

        def shortfall_of(found: Forces | None) -> float:
            return np.inf if found is None else self._shortfall(site, found.truss.points)

        cleared = self._sized(site, layout, publish)
        members_are_free = problem.truss is None and not (problem.reinforcement.ties or problem.generate.max_members)
        braced = self._braced(site, layout) if members_are_free and shortfall_of(cleared) > CLOSE_ENOUGH else None
        return cleared if braced is None else min(cleared, self._sized(site, braced, publish), key=shortfall_of)

    def _sized(self, site: Site, layout: Layout, publish: Callable[[Layout], Forces]) -> Forces | None:
        sizer = Sizer(site, layout, publish)
        never_pushed = layout.axial > -1e-6 * self._problem.load_scale
        sizer.descent.conditions = (*sizer.descent.conditions, self._stay_deep, partial(_stay_ties, never_pushed))
        for _ in range(ROUNDS):
            if not sizer.goes_on_from(sizer.descent.optimise(sizer.layout, steps=15, stride=0.015, precision=2e-3)):
                break
        passing = [trial for trial in sizer.trials if trial.checks.passes]
        return min(passing, key=lambda trial: trial.rank).model.forces if passing else None

    def _braced(self, site: Site, layout: Layout) -> Layout | None:
        """With the members that it needs to move: a truss of very few balances in one shape only."""
        descent = Descent(site, (*SHAPE_CONDITIONS, self._stay_deep))
        offered = layout.with_members(sight_lines(site, layout.points, layout.ends, 6))
        moved = descent.optimise(offered, steps=15, stride=0.03, precision=2e-3)
        braced = connect(site, without_idle(site, moved))
        if len(braced.points) < len(layout.points):  # the depths are kept by node number
            return None
        braced = descent.restore(braced)
        return braced if descent.fault(braced) is None else None

    def _shortfall(self, site: Site, points: Array) -> float:
        depths = site.gaps(points, np.array(list(self._depths)), 2000).least(len(self._depths)) + site.margin
        return float((np.array(list(self._depths.values())) - depths).max(initial=0))

    def _stay_deep(self, step: Step) -> None:
        for body, depth in self._depths.items():
            spheres = Cuboids.spheres(step.layout.points, depth)
            gaps = face_gaps(self._problem.region.boundary, spheres, np.array([body]), step.reach, step.site.plane)
            step.keep_open(gaps, PENALTY)


def _stay_ties(never_pushed: Array, step: Step) -> None:
    """Ties may cross each other, and struts may not."""
    axial = step.axial[never_pushed]
    step.program.add(step.program.rows(axial.shape, low=0.0, penalty=PENALTY), axial, 1.0)
