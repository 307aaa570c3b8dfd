"""The search for a section, two endings and lanes with which a run's bars fit among those laid before."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from compas_stm.arrays import Array, cross, norm, unit
from compas_stm.geometry import polylines
from compas_stm.reinforcement.anchorage import Ending, RunEnd, stock_mandrel
from compas_stm.reinforcement.cage import Cage, Lanes
from compas_stm.reinforcement.concrete import Room, Sheet
from compas_stm.reinforcement.records import Bar
from compas_stm.reinforcement.sections import TIERS, Section, choose_lanes, sections
from compas_stm.reinforcement.ties import IN_LINE, Run, reversed_run, run_normal, run_points
from compas_stm.reinforcement.yard import Yard

MOST_TRIES = 20  # in each tier, of sections whose straight part fits
MOST_ENDINGS = 7
TIGHT = 55.0  # mm
LANE_STEP = 2.0  # mm


@dataclass
class Placing:
    """A run's bars, before they are curtailed.

    Attributes
    ----------
    bodies
        (layers, nodes, 3): where each layer passes the nodes, in the sheet.
    kinks, least_kinks
        The mandrel at each inner node, or 0 where the run goes straight on.
    endings
        At its first node and at its last.
    places
        How many each tie has.
    """

    run: Run
    sheet: Sheet
    section: Section
    places: Array
    bodies: Array
    kinks: Array
    least_kinks: Array
    endings: tuple[Ending, ...] = ()
    lanes: tuple[Array, ...] = ()

    @property
    def stresses(self) -> Array:
        return np.array([1000 * tie.steel.force for tie in self.run]) / (self.places * self.section.area)

    def line(self, layer: int, lane: float = 0.0) -> tuple[Array, Array]:
        """The corners of a bar that runs the whole way, and their mandrels."""
        first, last = (ending.points[layer] for ending in self.endings)
        points = np.vstack([first[::-1], self.bodies[layer, 1:-1, :2][self.kinks > 0], last])
        ends = [[ending.mandrel] * (len(ending.points[layer]) - 1) for ending in self.endings]
        return self.sheet.world(points, lane), np.concatenate([ends[0], self.kinks[self.kinks > 0], ends[1]])


class Search:
    """For one run. With `grown`, the concrete is taken to be that much larger, to find how far the run must move."""

    def __init__(self, yard: Yard, run: Run, grown: float = 0.0, crowded: bool = False) -> None:
        self._yard, self._run, self._grown = yard, run, grown
        self._cage = Cage(yard.rules) if crowded else yard.cage
        self._inset = yard.stirrup + (0 if yard.plane else yard.skin)
        self._side = yard.rules.cover() + yard.skin + 2.5 * yard.stirrup
        self._views: dict[int, Lanes] = {}

    def placing(self) -> Placing | None:
        bands, layers = list(self._bands()), self._run[0].choice.layers
        found = (self._best(bands, tier) for tier in ([(layers,)] if layers else TIERS))
        return next(filter(None, found), None)

    def _best(self, bands: list[tuple[float, Sheet, float]], tier: tuple[int, ...]) -> Placing | None:
        tries, hopeless = 0.0, set()
        for number, section in self._candidates(bands, tier):
            # A tie that has to move anyway moves far enough for bars at a decent spacing.
            tight = section.lanes > 1 and section.pitch < TIGHT and not self._run[0].choice.spacing
            if (number, section.profile) in hopeless or (tight and 0 < self._grown < 50 and not self._yard.plane):
                continue
            _, sheet, half_width = bands[number]
            clearance = self._yard.rules.cover(section.size) + self._inset + section.radius - self._grown
            room = self._yard.concrete.room(sheet, half_width, clearance)
            placing = self._body(sheet, section, room)
            if placing is not None and number not in self._views:
                self._views[number] = self._cage.seen_from(sheet, half_width)
            spent = 0.0 if placing is None else self._complete(placing, room, self._views[number])
            if placing is not None and placing.endings:
                return placing
            if not spent:
                hopeless.add((number, section.profile))
            tries += spent
            if tries >= MOST_TRIES:
                break
        return None

    def _candidates(self, bands: list[tuple[float, Sheet, float]], tier: tuple[int, ...]) -> list[tuple[int, Section]]:
        """Each with its band's number, the best first."""
        yard, run, found = self._yard, self._run, []
        area, length = max(tie.steel.area for tie in run), sum(tie.length for tie in run)
        for number, (dislike, _, half_width) in enumerate(bands):
            width = 2 * (half_width - self._side + (self._grown if not yard.plane or self._grown > 100 else 0))
            found += [
                (round(cost * dislike), number, own)
                for cost, own in sections(yard, run[0].choice, tier, area, length, width)
            ]
        return [entry[1:] for entry in sorted(found, key=lambda entry: entry[0])]

    def _bands(self) -> Iterator[tuple[float, Sheet, float]]:
        """Sheets, each with how wide the concrete is taken on each side: in a solid, about as wide as the zones."""
        yard, run, points = self._yard, self._run, run_points(self._run)
        direction, normal = run[0].direction, run_normal(run)
        if yard.plane:
            yield 1.0, Sheet.through(points[0], direction, np.eye(3)[2]), float(yard.problem.region.bounds[1, 2])
            return
        axes = yard.problem.axes
        # Bars repeat along an axis of the member, so that all keep the same distance from its edges.
        skews = np.abs(axes @ direction) + 0.3 * np.abs(axes @ yard.problem.up)
        normals = [unit(a - direction * (a @ direction)) for a in axes[np.argsort(skews.round(6), kind="stable")[:2]]]
        distinct = [n for i, n in enumerate(normals) if all(abs(n @ other) < 0.95 for other in normals[:i])]
        for rank, across in enumerate(distinct[:2] if normal is None else [normal]):
            across = unit(across - direction * (across @ direction))
            samples = np.vstack([points, (points[1:] + points[:-1]) / 2])
            room = min(float(yard.concrete.rays(samples, sense * across).min()) for sense in (1, -1)) - 0.01
            zones = [zone for tie in run for zone in tie.zones]
            zone = float(np.mean([np.abs(z.basis @ across) @ z.sides for z in zones])) / 2
            widths: dict[float, float] = {}
            for dislike, half in (
                (1.0, max(zone, 60)),
                (1.15, max(zone, 60) + 120),
                (1.2, zone / 2),
                (1.4, zone + 350),
            ):
                widths.setdefault(round(min(half + self._side, room), 2), dislike)
            for half_width, dislike in widths.items():
                yield dislike + 0.1 * rank, Sheet.through(points[0], direction, across), half_width - 0.01

    def _body(self, sheet: Sheet, section: Section, room: Room) -> Placing | None:
        run, nodes = self._run, sheet.local(run_points(self._run)) * [1, 1, 0]
        left = cross(np.eye(3)[2], unit(np.diff(nodes, axis=0)))
        before, after = np.vstack([left[:1], left]), np.vstack([left, left[-1:]])
        mitres = (before + after) / (1 + (before * after).sum(axis=1, keepdims=True))
        bodies = nodes + section.levels[:, None, None] * mitres
        if not room.holds(bodies[0]) or not room.holds(bodies[-1]):
            return None
        placing = Placing(run, sheet, section, _places(run, section), bodies, *np.zeros((2, len(run) - 1)))
        for node in np.flatnonzero(polylines.turns(nodes) > np.radians(IN_LINE)):
            placing.least_kinks[node] = section.mandrel(placing.stresses[node : node + 2].max(), self._side)
            placing.kinks[node] = stock_mandrel(placing.least_kinks[node], section)
        return placing

    def _complete(self, placing: Placing, room: Room, view: Lanes) -> float:
        """Give it endings and lanes, if it can have them. Returns how much of a try that was: 0 if no lane is free."""
        section = placing.section
        half = np.linspace(0, section.half_width, int(section.half_width / LANE_STEP) + 2)
        half = np.union1d(half, np.abs(np.arange(section.lanes) - (section.lanes - 1) / 2) * section.pitch)
        lanes, clear = np.concatenate([-half[:0:-1], half]), section.rules.clear_spacing(section.size)

        def free(lines: list[tuple[Array, Array]]) -> Array:
            return np.array([view.free(*line, lanes, section.radius, clear) for line in lines])

        corners = np.concatenate([[True], placing.kinks > 0, [True]])
        radii = (placing.kinks[placing.kinks > 0] + section.size) / 2
        lines = [polylines.rounded(body[corners], radii) for body in placing.bodies]
        if not all(room.holds(line) for line, _ in lines):
            return 0.05
        body = free(lines)
        if _layer_lanes(section, lanes, body) is None:
            return 0.1 * bool(body.any(axis=1).all())

        ends = [self._end(placing, room, reverse) for reverse in (True, False)]
        options = []
        for end in ends:
            fitting = (
                (e, lines, body & free(lines))
                for e in end.endings(self._run[0].choice.anchorage)
                for lines in [end.lines(e)]
            )
            fitting = (entry for entry in fitting if _layer_lanes(section, lanes, entry[2]) is not None)
            options.append(_Lazy(fitting))
            if options[-1][0] is None:
                return 1.0
        for i, j in sorted(itertools.product(range(MOST_ENDINGS), repeat=2), key=sum):
            first, last = options[0][i], options[1][j]
            chosen = None if first is None or last is None else _layer_lanes(section, lanes, first[2] & last[2])
            if chosen is not None and _apart(first[1], last[1], section):
                placing.endings, placing.lanes = (first[0], last[0]), chosen
                if self._is_whole(placing):
                    return 1.0
        placing.endings = ()
        return 2.0

    def _end(self, placing: Placing, room: Room, reverse: bool) -> RunEnd:
        yard, sheet, sense = self._yard, placing.sheet, -1 if reverse else 1
        run = reversed_run(self._run) if reverse else self._run
        guides = yard.problem.axes @ sheet.axes[:2].T
        point, direction, to_cut = run[-1].points[1], run[-1].direction, None
        for cut in yard.concrete.cuts:
            if direction @ cut.inward < -0.5:
                distance = float(cut.depth(point) / -(direction @ cut.inward))
                to_cut = distance if distance >= 0 and cut.covers(point + distance * direction) else to_cut
        levels, stresses = sense * placing.section.levels, placing.stresses[::sense]
        return RunEnd(
            run, placing.section, sheet, room, levels, stresses, self._side, unit(guides[norm(guides) > 0.5]), to_cut
        )

    def _is_whole(self, placing: Placing) -> bool:
        """Whether the bends fit on their legs, and any loops between their lanes."""
        section = placing.section
        for layer, lanes in enumerate(placing.lanes):
            points, mandrels = placing.line(layer)
            if polylines.straights(points, (mandrels + section.size) / 2).min() < 0:
                return False
            for ending, tip in zip(placing.endings, points[[0, -1]]):
                for a, b in lanes.reshape(-1, 2) if ending.kind == "loop" else ():
                    if b - a < ending.mandrel + section.size:
                        return False
                    inward = unit(points[1] - tip) if ending is placing.endings[0] else unit(points[-2] - tip)
                    turn = (
                        tip + np.outer([a, a, b, b], placing.sheet.axes[2]) + np.outer([1, 0, 0, 1], inward) * (b - a)
                    )
                    if not self._cage.admits(Bar("", section.diameter, turn, [ending.mandrel] * 2)):
                        return False
        return True


class _Lazy:
    """The entries of an iterator by number, or None past its end."""

    def __init__(self, entries: Iterator) -> None:
        self._entries, self._seen = entries, list[Any]()

    def __getitem__(self, number: int) -> Any:
        while len(self._seen) <= number:
            self._seen.append(next(self._entries, None))
        return self._seen[number]


def _places(run: Run, section: Section) -> Array:
    """How many places each tie has. Bars stop in pairs, never come back, and a quarter of them run the whole way."""
    most, choice = section.layers * section.lanes, run[0].choice
    needed = np.ceil(np.array([tie.steel.area for tie in run]) / section.area - 1e-9)
    if choice.count:
        return np.full(len(run), choice.count // section.bundle)
    if choice.anchorage == "loop" or most - needed.max() >= max(section.layers, 2):
        return np.full(len(run), most)  # spare bars are there to lower the stress
    needed = np.maximum(needed, max(min(2, most), needed.max() / 4))
    needed = np.minimum(np.maximum.accumulate(needed), np.maximum.accumulate(needed[::-1])[::-1])
    return (most - 2 * ((most - needed) // 2)).astype(int)


def _layer_lanes(section: Section, lanes: Array, free: Array) -> tuple[Array, ...] | None:
    """One above the other if they can be. Else each layer has its own, and the opposite layer their mirror image."""
    stacked = choose_lanes(section, lanes, free.all(axis=0))
    if stacked is not None or section.layers == 1:
        return None if stacked is None else (stacked,) * section.layers
    chosen: list[Any] = [None] * section.layers
    for layer in range((section.layers + 1) // 2):
        own = choose_lanes(section, lanes, free[layer] & free[-1 - layer, ::-1], 2 * layer + 1 == section.layers)
        if own is None:
            return None
        chosen[-1 - layer], chosen[layer] = -own[::-1], own
    return tuple(chosen)


def _apart(first: list[tuple[Array, Array]], last: list[tuple[Array, Array]], section: Section) -> bool:
    """Whether the tails of the two ends keep clear of each other."""
    tails = [shapely.MultiLineString([line[-2:, :2] for line, _ in lines]) for lines in (first, last)]
    return min(len(first[0][0]), len(last[0][0])) == 2 or tails[0].distance(tails[1]) >= section.closest
