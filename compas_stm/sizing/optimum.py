"""Zone sizes, node positions and forces, iterated to the least steel that passes."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, NamedTuple

import numpy as np

from compas_stm.arrays import Array
from compas_stm.checks import Checks, check_model
from compas_stm.checks.loaded import LoadedZones
from compas_stm.generation.connection import connect
from compas_stm.generation.repair import lenient_site
from compas_stm.generation.search import STRANGER_COST, score, settled, simplified
from compas_stm.generation.shape import generated_forces
from compas_stm.generation.site import Site
from compas_stm.model import Problem
from compas_stm.progress import Progress, report
from compas_stm.sizing.cutting import with_cut_plates
from compas_stm.sizing.in_place import build_zones, fitted_sides, plate_utilisation
from compas_stm.sizing.strength import ZoneDescent
from compas_stm.statics.equilibrium import as_forces, as_layout
from compas_stm.statics.forces import Forces
from compas_stm.statics.layout import Layout
from compas_stm.zones import ExpandedModel

STAGE = "Sizing zones"
ROUNDS = 4
TRACE = 3e-4  # an overlap of less than this part of a strut is reported, but no reason to search on
BUDGET = 25_000
CUTTING_WORTH = 0.1  # of the score: cuboids side by side keep every strut on its axis


class _Trial(NamedTuple):
    model: ExpandedModel
    checks: Checks
    score: float

    @property
    def overlap(self) -> float:
        return max((overlap.fraction for overlap in self.model.overlaps), default=0.0)

    @property
    def is_sound(self) -> bool:
        return self.checks.passes and self.overlap < TRACE

    @property
    def rank(self) -> tuple[float, bool, float, float]:
        """Passing comes first, then struts that do not overlap, then steel."""
        excess = 0 if self.checks.passes else round(self.checks.governing.utilisation, 2)
        return excess, not self.is_sound, self.score, self.overlap


def size_model(
    problem: Problem, forces: Forces, keep_members: bool = False, progress: Progress = None
) -> ExpandedModel:
    """Move the nodes and size the zones for the least steel that passes, or else for the nearest to passing.

    Parameters
    ----------
    keep_members
        Keep the truss's nodes and members. Otherwise plates are cut into cuboids and the truss may be simplified.
    """
    return size_best(problem, [forces], keep_members, progress)


def size_best(problem: Problem, trusses: list[Forces], keep_members: bool, progress: Progress) -> ExpandedModel:
    """As `size_model`, going on to the next truss while none is sound and the plates leave hope."""
    trials: list[_Trial] = []
    for forces in trusses:
        report(progress, STAGE, 0.0)
        layout = as_layout(problem, forces)
        layout = replace(layout, sides=layout.sides * np.nan)
        trials += _own_trials(problem, layout, forces) if keep_members else _generated_trials(problem, layout, progress)
        if not any(trial.is_sound for trial in trials):
            unmoved = build_zones(problem, forces)
            trials.append(_Trial(unmoved, check_model(problem, unmoved), np.inf))
        spent = any(trial.checks.passes for trial in trials) and len(trials) > 3 * ROUNDS
        if spent or any(trial.is_sound for trial in trials) or plate_utilisation(LoadedZones(problem, layout)) > 1.4:
            break
    report(progress, STAGE, 1.0)
    return min(trials, key=lambda trial: trial.rank).model


def _own_trials(problem: Problem, layout: Layout, forces: Forces) -> list[_Trial]:
    site = lenient_site(problem, layout)
    descent, names = ZoneDescent(site), forces.truss.node_names

    def publish(sized: Layout) -> Forces:
        moved = as_forces(problem, sized, names, site.sharing, move="optimise", forces="least_steel")
        distance = np.linalg.norm(sized.points - layout.points, axis=1).max()
        return replace(
            moved, notes=[*moved.notes, f"The nodes were moved by up to {distance:.0f} mm, as truss.move asks."]
        )

    return _iterate(descent, layout, lambda layout, _: descent.optimise(layout), publish)


def _generated_trials(problem: Problem, layout: Layout, progress: Progress) -> list[_Trial]:
    site = Site(problem)

    def trials_from(start: Layout, done: float) -> list[_Trial]:
        descent = ZoneDescent(site)

        def improve(layout: Layout, again: bool) -> Layout:
            report(progress, STAGE, done + 0.5 * site.work / (site.work + 2 * BUDGET))
            if not again and done:
                # Cuboids side by side may not be able to balance at all, which a few steps show.
                layout = descent.optimise(layout, steps=8)
                if descent.fault(layout) is not None and len(problem.situations) == 1:
                    layout = descent.optimise(connect(site, layout, STRANGER_COST), steps=8)
                if descent.fault(layout) is not None:
                    return layout
            layout = settled(descent, layout, steps=20, precision=2e-3)
            stuck = again and descent.fault(layout) is None and descent.flaw(layout) > 0
            return simplified(descent, layout, BUDGET) if stuck else layout

        return _iterate(descent, start, improve, lambda sized: generated_forces(site, sized))

    trials = trials_from(layout, 0.0)
    cut = with_cut_plates(site, as_layout(problem, trials[-1].model.forces) if trials else layout)
    if cut is not None:
        trials += [
            t._replace(score=t.score - CUTTING_WORTH) for t in trials_from(replace(cut, sides=cut.sides * np.nan), 0.5)
        ]
    return trials


def _iterate(
    descent: ZoneDescent, layout: Layout, improve: Callable[[Layout, bool], Layout], publish: Callable[[Layout], Forces]
) -> list[_Trial]:
    """Optimise, check in full, and give more reserve to the zones at whatever fails."""
    problem, trials = descent.site.problem, []
    layout = replace(layout, sides=fitted_sides(problem, layout, np.isnan(layout.sides), roomy=False))
    for number in range(ROUNDS):
        layout = improve(layout, number > 0)
        if descent.fault(layout) is not None:
            break
        free = np.ones(layout.sides.shape, bool)
        for sides in (
            fitted_sides(problem, layout, free),
            fitted_sides(problem, layout, free, roomy=False),
            layout.sides,
        ):
            model = build_zones(problem, publish(replace(layout, sides=sides)))
            trials.append(_Trial(model, check_model(problem, model), score(descent, layout)))
            if trials[-1].is_sound and not trials[-1].overlap:
                break
        if any(trial.is_sound for trial in trials):
            break
        points, factors = _shortfalls(trials[-1])
        flaw = descent.flaw(layout)
        if not (len(points) or flaw) or (number and flaw > 0.3):
            break
        if not flaw:
            descent.reserve(points, factors)
    return trials


def _shortfalls(trial: _Trial) -> tuple[Array, Array]:
    truss, worst = trial.model.forces.truss, {}
    for check in trial.checks.failures[::-1]:
        for node in truss.members.get(check.subject, [check.subject]) if check.kind in ("node", "strut") else ():
            worst[node] = 1.02 * check.utilisation
    return np.reshape([truss.node_coordinates(node) for node in worst], (-1, 3)), np.array(list(worst.values()))
