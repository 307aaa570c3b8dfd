"""Checks that are measured on the bars as they lie, whatever the search that laid them believed."""

from __future__ import annotations

import numpy as np

from compas_stm.arrays import dot, norm, unit
from compas_stm.geometry import polylines
from compas_stm.reinforcement.cage import SLACK
from compas_stm.reinforcement.records import Bar, BarGroup, bar_area
from compas_stm.reinforcement.sections import Section
from compas_stm.reinforcement.ties import Run, Tie
from compas_stm.reinforcement.yard import Yard

OFF_CENTRE = 2.0  # mm that the bars' centroid may lie from the tie
TOLERANCE = polylines.SAG + 2 * SLACK


def check_ties(yard: Yard, group: BarGroup, run: Run, bars: list[Bar], section: Section | None = None) -> None:
    """The area and centroid of the legs along each tie. With a `section`, also their length beyond each node."""
    looped = {anchorage.node for anchorage in group.anchorages if anchorage.kind == "loop"}
    for tie in run:
        legs = [(bar, leg) for bar in bars if tie.name in bar.ties for leg in _legs_along(bar, tie)]
        steel, area = tie.steel, len(legs) * bar_area(group.diameter)
        basis = f"As for {steel.force:,.1f} kN at {steel.stress:.0f} MPa, and that of {len(legs)} Ø{group.diameter:g}"
        yard.check("bars", tie.name, group.name, steel.area, area, basis, "mm²", steel.combination)
        if not legs:
            continue
        offsets = np.array([bar.points[leg] for bar, leg in legs]) - tie.points[0]
        off_centre = float(norm((offsets - np.outer(offsets @ tie.direction, tie.direction)).mean(axis=0)))
        yard.check("centroid", tie.name, group.name, off_centre, OFF_CENTRE, "its distance from the tie")
        for end, node in enumerate(tie.nodes):
            if section is not None and run[-end].nodes[end] not in looped:
                stress, pairs = 1000 * steel.force / area, []
                for bar, leg in legs:
                    length, straight = _developed(bar, leg, tie, end)
                    pairs.append((section.anchorage_length(stress, tie.good[end], straight), length))
                needed, length = max(pairs, key=lambda pair: pair[0] / max(pair[1], 0.01))
                bond = "good" if tie.good[end] else "poor"
                basis = f"{tie.name}: Ø{group.diameter:g} at {stress:.0f} MPa, {bond} bond, cd {section.cd:.0f}"
                yard.check("anchorage", node, group.name, needed, length, basis, combination=steel.combination)


def check_cover(yard: Yard) -> None:
    cage, rules = yard.cage, yard.rules
    if not cage.bars:
        return
    covers = np.array([rules.cover(rules.equivalent_diameter(bar.diameter, bar.bundle)) for bar in cage.bars])
    groups = np.array([bar.group for bar in cage.bars])[cage.owners]
    for group in yard.groups:
        own = groups == group.name
        needed = float(covers[cage.owners[own]].max())
        depths = yard.concrete.depths(cage.starts[own], cage.ends[own], 3 * needed + group.diameter)
        least = float((depths - cage.radii[own]).min())
        yard.check(
            "cover", group.subjects[0], group.name, needed, _forgiven(least, needed), "cnom, and the least found"
        )


def check_spacing(yard: Yard) -> None:
    """For each group, the two bars that have the least room for what they need."""
    cage, worst = yard.cage, dict[str, tuple]()
    labels = {(bar.group, bar.joint): 0 for bar in cage.bars}
    joints = np.array([*map({label: n for n, label in enumerate(labels)}.get, ((b.group, b.joint) for b in cage.bars))])
    for number, bar in enumerate(cage.bars):
        _, other, distances, least = cage.encounters(bar, 50)
        ratios = (joints[cage.owners[other]] != joints[number]) * least / np.maximum(distances + TOLERANCE, 0.01)
        if ratios.max(initial=0) > worst.get(bar.group, (0,))[0]:
            pair = ratios.argmax()
            touching = least[pair] <= bar.diameter / 2 + cage.radii[other[pair]]
            worst[bar.group] = (
                ratios[pair],
                cage.bars[cage.owners[other[pair]]].group,
                least[pair],
                distances[pair],
                touching,
            )
    for group in yard.groups:
        if group.name in worst:
            _, neighbour, needed, distance, touching = worst[group.name]
            basis = f"between the axes of {'crossing' if touching else 'parallel'} bars"
            part = f"{group.name} and {neighbour}" if neighbour != group.name else f"the bars of {group.name}"
            yard.check("spacing", group.subjects[0], part, needed, _forgiven(distance, needed), basis)


def _forgiven(measured: float, needed: float) -> float:
    """Chords stand for arcs, so a hair less than needed is no less."""
    return needed if needed - TOLERANCE <= measured < needed else measured


def _legs_along(bar: Bar, tie: Tie) -> list[int]:
    """Those that are parallel to the tie and pass its middle. A bar that is no stirrup has one: its nearest."""
    spans, offsets = np.diff(bar.points, axis=0), tie.points.mean(axis=0) - bar.points[:-1]
    along = dot(offsets, spans) / dot(spans, spans)
    legs = np.flatnonzero((np.abs(unit(spans) @ tie.direction) > 0.9999) & (along >= 0) & (along <= 1))
    if bar.is_link:
        return legs.tolist()
    return sorted(legs.tolist(), key=lambda leg: float(norm(offsets[leg] - along[leg] * spans[leg])))[:1]


def _developed(bar: Bar, leg: int, tie: Tie, end: int) -> tuple[float, bool]:
    """The bar's length beyond where the tie enters a node's zone, and whether all of that is straight."""
    outward = tie.direction * (1 if end else -1)
    direction = unit(bar.points[leg + 1] - bar.points[leg])
    start = polylines.stations(bar.points, bar.radii)[leg, 0] - polylines.setbacks(bar.points, bar.radii)[leg]
    station = start + float((tie.points[end] - tie.entry(end) * outward - bar.points[leg]) @ direction)
    return (bar.length - station, leg == len(bar.mandrels)) if direction @ outward > 0 else (station, leg == 0)
