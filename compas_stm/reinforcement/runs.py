"""The bars of a placed run: curtailed, looped, bundled and lapped, and measured against their ties."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from compas_stm.arrays import Array, dot, unit
from compas_stm.geometry import polylines
from compas_stm.reinforcement.laps import lapped
from compas_stm.reinforcement.measures import check_ties
from compas_stm.reinforcement.placing import Placing
from compas_stm.reinforcement.records import Anchorage, Bar, BarGroup, bar_area
from compas_stm.reinforcement.sections import BUNDLES
from compas_stm.reinforcement.yard import Yard

STAGGERED_BUNDLE = 32.0  # mm of equivalent diameter, from which a bundle's bars must end apart


def lay_run(yard: Yard, placing: Placing) -> None:
    run, section, name = placing.run, placing.section, yard.next_name
    if any(ending.kind == "loop" for ending in placing.endings):
        placing = replace(placing, places=np.full(len(run), section.layers * section.lanes))
    nodes = run[0].nodes[0], run[-1].nodes[1]
    group = BarGroup(
        name,
        "tie",
        [tie.name for tie in run],
        section.diameter,
        int(placing.places.max()) * section.bundle,
        int(np.ceil(max(tie.steel.area for tie in run) / bar_area(section.diameter) - 1e-9)),
        section.layers,
        round(section.pitch) if section.lanes > 1 else None,
        section.bundle,
        [Anchorage(node, ending.kind, ending.mandrel or None) for node, ending in zip(nodes, placing.endings)],
    )
    singles = list(_curtailed(placing, name))
    bars = [bar for single in singles for bar in _bundled(single, placing)]
    check_ties(yard, group, run, bars, section)
    bends = [*zip(nodes, ((e.least_mandrel, e.mandrel) for e in placing.endings))]
    bends += zip((tie.nodes[1] for tie in run), zip(placing.least_kinks, placing.kinks))
    for node, (least, mandrel) in bends:
        if mandrel:
            yard.check("mandrel", node, name, least, mandrel, "the least mandrel, and the one used")
    if section.bundle > 1:
        yard.check("bundle", run[0].name, name, section.size, yard.rules.most_bundle, "the equivalent diameter")
        if section.size >= STAGGERED_BUNDLE:
            yard.not_checked.append(f"Staggering of the ends and laps within the bundles of {name}")

    good = all(all(tie.good) for tie in run)
    lap = yard.rules.lap_length(section.size, float(placing.stresses.max()), good, section.cd)
    if any(ending.kind == "loop" for ending in placing.endings):
        bars = [_looped(placing, *pair, lap) for pair in zip(bars[::2], bars[1::2])]
        if all(ending.kind == "loop" for ending in placing.endings):
            overlap = float(np.linalg.norm(bars[0].points[-1] - bars[0].points[0]))
            yard.check("lap", run[0].name, name, lap, overlap, "l0, and the lap that closes each ring")
    yard.lay(group, lapped(yard, group, bars, lap, placing.sheet.axes[2] * section.lap_shift, placing.sheet.origin))


def _curtailed(placing: Placing, group: str) -> Iterator[Bar]:
    """One for each place. The outer ones run furthest; a pair opposite each other always stops together."""
    run, section = placing.run, placing.section
    spots = [(layer, float(lane)) for layer, lanes in enumerate(placing.lanes) for lane in lanes]

    def rank(number: int) -> tuple:
        pair = min(number, len(spots) - 1 - number)
        layer, lane = spots[pair]
        return 2 * pair + 1 != len(spots), -round(abs(lane)), layer, pair

    order = sorted(range(len(spots)), key=rank)
    for number, (layer, lane) in enumerate(spots):
        served = np.flatnonzero(placing.places > order.index(number))
        if len(served):
            points, mandrels = placing.line(layer, lane)
            bar = Bar(
                group,
                section.diameter,
                points,
                mandrels.tolist(),
                [run[t].name for t in served],
                number,
                section.bundle,
            )
            for tie, end in ((served[0], 0), (served[-1], 1)):
                if tie != end * (len(run) - 1):
                    bar = _stopped(bar, placing, served, end)
            yield bar


def _stopped(bar: Bar, placing: Placing, served: Array, end: int) -> Bar:
    """Cut off an anchorage length past the nodes of the ties that it serves, on the next straight part."""
    sense = 1 if end else -1
    points, mandrels = bar.points[::sense], bar.mandrels[::sense]
    spans, needed = polylines.stations(points, bar.radii[::sense]), 0.0
    legs = unit(np.diff(points, axis=0))
    for number in served:
        tie = placing.run[number]
        offsets = tie.points.mean(axis=0) - points[:-1]
        beside = np.linalg.norm(offsets - dot(offsets, legs)[:, None] * legs, axis=1)
        leg = int(np.where(sense * legs @ tie.direction > 0.9999, beside, np.inf).argmin())
        node = (
            spans[leg, 0]
            - polylines.setbacks(points, bar.radii[::sense])[leg]
            + (tie.points[end] - points[leg]) @ legs[leg]
        )
        length = placing.section.anchorage_length(placing.stresses[number], tie.good[end], False)
        needed = max(needed, node + max(length - tie.entry(end), 0) + placing.section.size)
    tips = np.maximum(needed, spans[:, 0] + 5 * bar.diameter)
    fits = np.flatnonzero(tips < spans[:, 1])
    if not len(fits):
        return bar
    leg = fits[0]
    tip = points[leg] + legs[leg] * (tips[leg] - spans[leg, 0] + polylines.setbacks(points, bar.radii[::sense])[leg])
    return replace(bar, points=np.vstack([points[: leg + 1], tip])[::sense], mandrels=mandrels[:leg][::sense])


def _bundled(single: Bar, placing: Placing) -> Iterator[Bar]:
    """Its bends keep their centres, so a bar on the inside of one has the smaller mandrel."""
    normal, size = placing.sheet.axes[2], placing.section.size
    left = np.cross(normal, unit(np.diff(single.points, axis=0)))
    before, after = np.vstack([left[:1], left]), np.vstack([left, left[-1:]])
    mitres = (before + after) / (1 + dot(before, after))[:, None]
    senses = np.sign(np.cross(left[:-1], left[1:]) @ normal)
    for level, lane in single.diameter * np.array(BUNDLES[single.bundle]):
        mandrels = np.array(single.mandrels) + size - single.diameter - 2 * level * senses
        yield replace(single, points=single.points + level * mitres + lane * normal, mandrels=mandrels.tolist())


def _looped(placing: Placing, first: Bar, second: Bar, lap: float) -> Bar:
    """Two neighbours as one bar. With a loop at each end it closes with a lap, on its longest leg."""
    start, end = placing.endings
    if end.kind != "loop":
        points = np.vstack([first.points[::-1], second.points])
        return replace(first, points=points, mandrels=[*first.mandrels[::-1], *[start.mandrel] * 2, *second.mandrels])
    points = np.vstack([first.points, second.points[::-1]])
    mandrels = [*first.mandrels, *[end.mandrel] * 2, *second.mandrels[::-1]]
    if start.kind == "loop":
        reach = min(lap + start.mandrel, float(np.linalg.norm(points[1] - points[0])) - end.mandrel)
        points = np.vstack([points, points[0], points[0] + reach * unit(points[1] - points[0])])
        points[0] += unit(points[1] - points[0]) * (start.mandrel + first.diameter) / 2
        mandrels += [start.mandrel] * 2
    return replace(first, points=points, mandrels=mandrels)
