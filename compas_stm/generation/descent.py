"""Sequential linear programming on a layout whose members stay the same."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_stm.arrays import Array, norm
from compas_stm.generation.conditions import Condition, skew_of_ties
from compas_stm.generation.site import Site
from compas_stm.generation.step import FORCE_BAND, MOMENT_BAND, Step
from compas_stm.model import Problem
from compas_stm.statics.actions import Actions
from compas_stm.statics.attachment import TOLERANCE, eccentricities
from compas_stm.statics.equilibrium import pulling_support
from compas_stm.statics.layout import Layout

EXACT, ACCEPTED = 1e-9, 1e-7  # residuals as fractions of the load


class Descent:
    """Moves nodes, and with `resizable` the sides of their zones, under a set of conditions."""

    def __init__(self, site: Site, conditions: Sequence[Condition], resizable: Array | None = None) -> None:
        self.site, self.conditions, self.resizable = site, conditions, resizable

    def flaw(self, layout: Layout) -> float:
        """What a search should add to a layout's score for conditions that it misses."""
        return 0.0

    def optimise(self, layout: Layout, steps: int = 40, stride: float = 0.06, precision: float = 5e-4) -> Layout:
        """Towards the least steel, ending as near to exact equilibrium as the members allow."""
        scales = np.full((2, *layout.points.shape), stride)
        previous, objectives = np.zeros_like(scales), []
        for number in range(steps):
            scales = np.minimum(scales, 2 * stride * 0.03 ** max(0, 2.5 * number / steps - 1.5))
            moved, objective = self._step(layout, scales, restoring=False)
            change = np.array([moved.points - layout.points, np.nan_to_num(moved.sides - layout.sides)])
            # A coordinate that turns back has overshot, and gets a shorter stride.
            scales *= np.where(change * previous < -1e-9, 0.5, np.where(change * previous > 1e-9, 1.3, 1.0))
            layout, previous = moved, change
            # The program's objective counts from the nodes as they stood, and includes every penalty.
            objectives.append(objective)
            level = len(objectives) > 2 and np.ptp(objectives[-3:]) < precision * abs(objective)
            if np.abs(change).max() < 1e-4 * self.site.size or (level and self.residual(layout) < 10 * precision):
                break
        return self.restore(layout)

    def restore(self, layout: Layout, steps: int = 8, stride: float = 0.02) -> Layout:
        """The smallest change that gives exact equilibrium, by Newton's method."""
        for number in range(steps):
            if number > 1 and self.is_inside(layout):
                # What is left is of second order in the stride, which other conditions may keep using up.
                stride = min(stride, max(20 * self.residual(layout), 1e-7))
            moved, _ = self._step(layout, np.full((2, *layout.points.shape), stride), restoring=True)
            still = np.abs(moved.points - layout.points).max() < 1e-9 * self.site.size
            layout, before = moved, self.residual(layout)
            hopeless = number > 1 and self.residual(layout) > max(0.7 * before, 1e-4)
            if still or hopeless or (self.residual(layout) < EXACT and self.is_inside(layout)):
                break
        return layout

    def residual(self, layout: Layout) -> float:
        return float(norm(layout.imbalance).max()) / self.site.load

    def is_inside(self, layout: Layout) -> bool:
        return bool(self.site.holds(layout.points).all() and self.site.passes(layout.points, layout.ends).all())

    def fault(self, layout: Layout) -> str | None:
        """Why the layout is no valid truss, if it is not."""
        site, problem = self.site, self.site.problem
        if not self.residual(layout) < ACCEPTED:
            return f"its nodes stay out of balance by {self.residual(layout):.2g} of the load"
        if len(layout.coincident):
            return "two of its nodes fall together"
        if not self.is_inside(layout):
            return f"its members cannot keep {site.margin:g} mm from the faces"
        for plate, offset in eccentricities(problem, layout.points, layout.attachments, site.leans).items():
            if norm(offset) > TOLERANCE / 2:
                return f"the force of {plate!r} cannot act on its own line"
        if not all(_is_behind(problem, a.plate, layout.points[a.node]) for a in layout.attachments):
            return "its nodes cannot stay behind their plates"
        if site.orthogonal:
            ties, across = skew_of_ties(site, layout)
            if np.abs(np.einsum("mkj,mj->mk", across, layout.spans[ties])).max(initial=0) > 0.01:
                return "its ties cannot all be orthogonal"
        if (pulling := pulling_support(problem, layout)) is not None:
            return f"the support {pulling!r} would have to pull"
        if not site.shares_load:
            return None
        departures = site.sharing.departures(Actions(problem, layout.attachments), layout.points, layout.applied)
        if (departures > 1.5 * site.load * np.where(site.sharing.is_moment, MOMENT_BAND, FORCE_BAND)).any():
            return "its supports cannot share the load as the linear analysis says"
        return None

    def _step(self, layout: Layout, scales: Array, restoring: bool) -> tuple[Layout, float]:
        shortest = np.full(len(layout.points), np.inf)
        np.minimum.at(shortest, layout.ends, layout.lengths[:, None])
        limits = np.minimum(scales[0] * self.site.size, 0.25 * shortest[:, None])
        limits[:, self.site.problem.dimension :] = 0
        side_limits = None
        if self.resizable is not None:
            side_limits = self.resizable * np.minimum(
                scales[1] * (self.site.size + 4 * layout.sides), 0.6 * layout.sides
            )
        step = Step(self.site, layout, limits, side_limits, restoring)
        for condition in self.conditions:
            condition(step)
        return step.take(), step.program.objective


def _is_behind(problem: Problem, plate: str, point: Array) -> bool:
    if plate not in problem.footprints:
        return True
    footprint = problem.footprints[plate]
    return bool(
        footprint.covers(point, TOLERANCE / 2) and footprint.depth(point) <= problem.reach(plate) + TOLERANCE / 2
    )
