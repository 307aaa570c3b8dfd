"""From a rough layout to a valid and simple truss."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_stm.errors import TrussError
from compas_stm.generation import edits
from compas_stm.generation.conditions import angle_shortfall
from compas_stm.generation.connection import connect, sight_lines, without_idle
from compas_stm.generation.descent import Descent
from compas_stm.generation.site import Site
from compas_stm.generation.step import steel_cost
from compas_stm.progress import Progress, report
from compas_stm.statics.layout import Layout

MEMBER_WORTH = 0.005  # one member fewer is worth this fraction more steel
STRANGER_COST = 0.15
BUDGET = 250_000  # of `Descent.work`


def score(descent: Descent, layout: Layout) -> float:
    """Steel, raised for many members, for very short ones and for sharp angles. Less is better."""
    site = descent.site
    stubs = np.maximum(1 - layout.lengths / site.short, 0).sum()
    shortfall = angle_shortfall(site, layout)
    flaws = MEMBER_WORTH * len(layout.ends) + 0.04 * stubs + 0.1 * (shortfall > 0.1) + 0.01 * shortfall
    return float(np.log(steel_cost(site, layout) + 0.02) + flaws + descent.flaw(layout))


def balanced(descent: Descent, layout: Layout) -> Layout:
    """A valid truss near the layout. Members are added where it cannot balance, and then nodes too."""
    site, fault = descent.site, None
    for extra in (0, 15, 40, 120):
        points = site.spread_points(extra * (site.problem.dimension - 1), layout.points) if extra else layout.points[:0]
        richer = Layout.unloaded(site.problem, np.vstack([layout.points, points]), layout.ends, layout.attachments)
        candidates = sight_lines(site, richer.points)
        if not len(candidates):
            continue
        start = connect(site, richer, candidates, STRANGER_COST)
        if not len(start.ends):
            continue
        for attempt in (settled(descent, start), start):
            fault = descent.fault(attempt)
            if fault is None:
                return attempt
    raise TrussError(
        f"No valid truss was found, as {fault or 'no member fits in the concrete'}; "
        "try a smaller generate.edge_distance or generate.cell."
    )


def settled(descent: Descent, layout: Layout, steps: int = 40, stride: float = 0.06) -> Layout:
    """With its nodes moved to the least steel, and tidied."""
    for _ in range(3):
        moved = descent.optimise(layout, steps, stride)
        layout = edits.tidied(descent.site, moved)
        if len(layout.points) == len(moved.points):
            return layout
        steps, stride = min(steps, 12), stride / 2
    return descent.restore(layout)


def simplified(descent: Descent, layout: Layout, progress: Progress = None, budget: int = BUDGET) -> Layout:
    """Try one change after another on a valid truss, and keep each that leaves it valid with a better score."""
    site, start = descent.site, descent.work
    tried: set[tuple] = set()
    improved = True
    while improved:
        improved = False
        for key, change in _changes(site, layout, tried):
            report(progress, "Shape optimisation", (descent.work - start) / budget)
            if descent.work - start > budget:
                break
            tried.add(key)
            if change is None or not len(change.ends) or not site.holds(change.points).all():
                continue
            trial = settled(descent, change, steps=14, stride=0.05)
            if score(descent, trial) < score(descent, layout) - 1e-3 and descent.fault(trial) is None:
                layout, improved = trial, True
                break
    polished = settled(descent, layout)
    report(progress, "Shape optimisation", 1.0)
    better = descent.fault(polished) is None and score(descent, polished) < score(descent, layout)
    return polished if better else layout


def _changes(site: Site, layout: Layout, tried: set[tuple]) -> Iterator[tuple[tuple, Layout | None]]:
    """Untried changes, the most sweeping first. A key says roughly where, so a failed one is not tried again."""
    size, strengths = (len(layout.points), len(layout.ends)), np.abs(layout.axial).max(axis=1)
    places = [tuple(point) for point in np.round(layout.points / (0.5 * site.short)).tolist()]
    for fraction in (1.0, 0.5, 0.3):
        if (layout.lengths < fraction * site.short).sum() > 1 and (key := ("merge", fraction, size)) not in tried:
            yield key, _without_stubs(site, layout, fraction * site.short)
    for least in (0.05, 0.01):
        if (strengths < least * site.load).sum() > 1 and (key := ("prune", least, size)) not in tried:
            yield key, without_idle(site, layout, least)
    if (key := ("connect", size)) not in tried:
        yield key, connect(site, layout, sight_lines(site, layout.points))

    options = [(length / (3 * site.short), "collapse", m) for m, length in enumerate(layout.lengths)]
    options += [(3 * strength / strengths.max(), "drop", m) for m, strength in enumerate(strengths)]
    through = np.zeros(len(layout.points))
    np.maximum.at(through, layout.ends, strengths[:, None])
    options += [(2 * through[n] / strengths.max(), "bypass", n) for n in np.flatnonzero(edits.freedom(layout))]
    for urgency, kind, index in sorted(options):
        key = (kind, places[index]) if kind == "bypass" else (kind, *sorted(places[n] for n in layout.ends[index]))
        if key in tried or (urgency > 2 and kind != "bypass"):
            continue
        if kind == "collapse":
            yield key, _collapsed_member(layout, index)
        elif kind == "drop":
            yield key, without_idle(site, edits.without_member(layout, index))
        else:
            fewer = layout.reordered(np.delete(np.arange(len(layout.points)), index))
            candidates = sight_lines(site, fewer.points)
            yield key, connect(site, fewer, candidates) if len(candidates) else None


def _collapsed_member(layout: Layout, member: int) -> Layout | None:
    kept, gone = sorted(layout.ends[member], key=edits.freedom(layout).__getitem__)
    return edits.collapsed(layout, gone, kept)


def _without_stubs(site: Site, layout: Layout, least: float) -> Layout:
    while True:
        stubs = [m for m in np.argsort(layout.lengths, kind="stable") if layout.lengths[m] < least]
        merged = (_collapsed_member(layout, member) for member in stubs)
        inside = (m for m in merged if m is not None and len(m.ends) and site.holds(m.points).all())
        shorter = next((m for m in inside if site.gaps(m.points, m.ends, 0.0).gap.min(initial=0) > -least / 2), None)
        if shorter is None:
            return layout
        layout = shorter
