"""Bars across struts that burst and nodes that split, beyond what the mesh gives.

They run along the member's axes, as a cage is built. A bar counts with its cosine to the tension, wherever it passes.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from compas_stm.arrays import Array, cross, lattice, norm, unit
from compas_stm.checks import Steel
from compas_stm.reinforcement.records import Bar, BarGroup, bar_area
from compas_stm.reinforcement.ties import has_good_bond
from compas_stm.reinforcement.yard import Yard
from compas_stm.zones import ExpandedModel

THICKEST = 20.0  # mm; a link's hook does not anchor more
FEW = 5  # bars in a window, for which a thicker one is chosen
SHIFTS = (12, -12, 24, -24, 36, -36, 50, -50)  # mm by which a bar gives way to others


class Window(NamedTuple):
    """A rectangle that the tension passes through: a centre, two half sides, and how far each way it reaches."""

    centre: Array
    halves: Array
    reach: float


def lay_transverse(yard: Yard, model: ExpandedModel, steel: Steel, mesh: float) -> None:
    """`mesh` is in mm²/mm, both faces together, in any direction of a plane member."""
    normal = np.array(steel.direction)
    windows = list(_windows(model, steel, normal))
    axes = yard.problem.axes[np.argsort(-np.abs(yard.problem.axes @ normal).round(6), kind="stable")]
    by_mesh = mesh * (yard.plane and abs(normal[2]) < 0.01) * 2 * float(norm(windows[0].halves[0]))
    sizes = [d for d in yard.settings.diameters if d <= THICKEST] or yard.settings.diameters[:1]
    enough = (d for d in sizes if FEW * bar_area(d) * abs(axes[0] @ normal) >= steel.area - by_mesh)
    diameter, name, count, areas = next(enough, sizes[-1]), yard.next_name, 0, []
    for window in windows:
        area = by_mesh + sum(_share(yard, steel, window, *leg) for leg in _free_legs(yard))
        for axis in range(3):
            if axis and abs(axes[axis] @ normal) < 0.5:
                break
            for point in (
                _spread(window, 2 * diameter + yard.rules.clear_spacing(diameter)) if area < steel.area else ()
            ):
                bar = _fitted(yard, steel, window, point, np.roll(axes, -axis, axis=0), diameter)
                share = 0.0 if bar is None else _share(yard, steel, window, bar, _main_leg(bar))
                if bar is not None and share:
                    yard.transverse.append(replace(bar, group=name, joint=count))
                    yard.cage.add(yard.transverse[-1:])
                    area, count = area + share, count + 1
                if area >= steel.area:
                    break
        areas.append(area)
    if count:
        yard.lay(BarGroup(name, steel.purpose, [steel.subject], diameter, count, count), [])
    basis = f"As for {steel.force:,.1f} kN of {steel.purpose}, and Σ As cos α of the bars across it"
    basis += f", with {by_mesh:,.0f} mm² of the mesh" * bool(by_mesh)
    part = name if count else "other bars"
    yard.check("bars", steel.subject, part, steel.area, min(areas), basis, "mm²", steel.combination)


def _main_leg(bar: Bar) -> int:
    return int(norm(np.diff(bar.points, axis=0)).argmax()) if len(bar.points) < 4 else 1


def _free_legs(yard: Yard) -> Iterator[tuple[Bar, int]]:
    """Those that no tie counts on: of transverse bars, and the top and bottom of the outer stirrups."""
    yield from ((bar, _main_leg(bar)) for bar in yard.transverse)
    links = [bar for bar in yard.cage.bars if bar.is_link]
    widest = max((link.points[1, 2] for link in links), default=0)
    yield from ((link, leg) for link in links if link.points[1, 2] > widest - 15 for leg in (2, 4))


def _share(yard: Yard, steel: Steel, window: Window, bar: Bar, leg: int) -> float:
    """The area that a leg gives across a window, if each end is hooked or anchored beyond the tension."""
    (a, b), normal = bar.points[leg : leg + 2], np.array(steel.direction)
    cosine = float(unit(b - a) @ normal)
    if abs(cosine) < 0.3:
        return 0.0
    before = float((window.centre - a) @ normal) / cosine
    point = a + before * unit(b - a)
    if (np.abs(unit(window.halves) @ (point - window.centre)) > norm(window.halves)).any():
        return 0.0
    ends = (before, leg > 0), (float(norm(b - a)) - before, leg < len(bar.mandrels))
    length = _straight_length(yard, steel, window, point, unit(b - a), bar.diameter)
    anchored = all(far >= (bar.diameter if hooked else length - 1) for far, hooked in ends)
    return anchored * bar_area(bar.diameter) * abs(cosine)


def _straight_length(
    yard: Yard, steel: Steel, window: Window, point: Array, direction: Array, diameter: float
) -> float:
    good = has_good_bond(yard.problem, yard.rules, point, direction)
    return window.reach + yard.rules.anchorage_length(diameter, steel.stress, good, diameter, bent=False)


def _windows(model: ExpandedModel, steel: Steel, direction: Array) -> Iterator[Window]:
    if steel.purpose == "splitting":
        zone = model.zones[steel.subject]
        first = unit(cross(direction, zone.basis[np.abs(zone.basis @ direction).argmin()]))
        axes = np.array([first, cross(direction, first), direction])
        halves = np.abs(axes @ zone.basis.T) @ zone.sides / 2
        yield Window(np.array(zone.centre), axes[:2] * (halves[:2, None] + 100), float(halves[2]))
        return
    strut = model.struts[steel.combination][steel.subject]
    across = cross(strut.direction, direction)
    width, breadth = strut.widths(np.array([across, direction])).mean(axis=0)
    for along in (0.25, 0.75):
        centre = np.array(strut.start.centre) + along * strut.length * strut.direction
        halves = np.array([strut.direction * strut.length / 4, across * max(width / 2, min(strut.length / 4, 300))])
        yield Window(centre, halves, max(breadth / 2, strut.length / 8))


def _spread(window: Window, closest: float) -> Iterator[Array]:
    """Points of the window, each as far as can be from those before."""
    lengths = 2 * norm(window.halves)
    steps = [np.linspace(-1, 1, 2 * int(min(length / closest / 2, 7)) + 3)[1:-1] for length in lengths]
    points = lattice(*steps) @ window.halves
    # The window's edges repel too, or the first points would all lie on them.
    distances = 2 * (lengths / 2 - np.abs(points @ unit(window.halves).T)).min(axis=1) + closest
    for _ in range(min(len(points), 70)):
        chosen = points[distances.round(3).argmax()]
        distances = np.minimum(distances, norm(points - chosen))
        yield window.centre + chosen


def _fitted(yard: Yard, steel: Steel, window: Window, point: Array, axes: Array, diameter: float) -> Bar | None:
    """Along the first axis, near the point: straight where there is room, else hooked like a link at the faces."""
    if not yard.problem.region.contains(point[None])[0]:
        return None
    rules, direction = yard.rules, axes[0]
    clearance = rules.cover(diameter) + diameter / 2 + yard.skin * (not yard.plane or abs(direction[2]) > 0.5) + 0.5
    length = 50 * np.ceil(_straight_length(yard, steel, window, point, direction, diameter) / 50) + 2 * max(SHIFTS)
    mandrel, ends = rules.least_mandrel(diameter), []
    faces = np.array([yard.concrete.rays(point[None], outward)[0] for outward in (-direction, direction)]) - clearance
    if faces.min() < length:  # so that few bars differ: from face to face, or else of a round length
        length = (
            faces.max() + 1 if faces.max() < 3 * length else 250 * np.ceil((length + faces.min()) / 250) - faces.min()
        )
    for outward, face in zip((-direction, direction), faces):
        # It may meet the face at a slant, so try how far back it must stop.
        stops = min(face, length) - clearance * np.linspace(0, 2, 9)
        tips = point + stops[:, None] * outward
        far = float(stops[yard.concrete.depths(tips, tips, clearance) > clearance - 0.1].max(initial=0))
        if far < diameter:
            return None
        ends.append((point + far * outward, bool(face < length or far < length - 1)))
    (first, hook_first), (last, hook_last) = ends
    tail = rules.link_tail(diameter) + (mandrel + diameter) / 2
    for shift in (np.zeros(3), *(mm * axis for mm in SHIFTS for axis in axes[1:])):
        for insets in itertools.product(*(_insets(end, point, hooked, diameter) for end, hooked in ends)):
            a, b = first + shift + insets[0] * direction, last + shift - insets[1] * direction
            if not yard.cage.admits(Bar("", diameter, np.array([a, b]))):
                continue
            for side in (*axes[1:], *-axes[1:]) if hook_first or hook_last else axes[1:2]:
                points = [*[a + tail * side] * hook_first, a, b, *[b + tail * side] * hook_last]
                bar = Bar("", diameter, np.array(points), [mandrel] * (len(points) - 2))
                if norm(b - a) > tail and yard.cage.admits(bar) and yard.covers(bar):
                    return bar
    return None


def _insets(end: Array, point: Array, hooked: bool, diameter: float) -> tuple[int, ...]:
    """A hook may give way to the bars at a face, as long as it stays beyond the tension."""
    return (0, 50) if hooked and norm(end - point) >= 50 + diameter else (0,)
