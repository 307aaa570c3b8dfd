"""The ways in which the bars of a run can end at a node: straight, bent or looped."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from compas_stm.arrays import Array, unit
from compas_stm.geometry import polylines
from compas_stm.reinforcement.concrete import Room, Sheet
from compas_stm.reinforcement.sections import Section
from compas_stm.reinforcement.ties import Run

LEAST_TAIL = 5  # diameters past a bend, which also spares it the check of the concrete inside: 8.3(3)
SAME_MANDRELS = 20.0  # mm; a bending machine has few


@dataclass
class Ending:
    """For each layer, the corners and the tip beyond the node, in the sheet. A loop's tip is where it turns across."""

    kind: str
    points: list[Array]
    mandrel: float = 0.0
    least_mandrel: float = 0.0


class RunEnd:
    """The last node of a run, for one section.

    Parameters
    ----------
    levels
        Each layer's offset to the left of the last tie.
    stresses
        In the bars of each tie.
    guides
        Directions in the sheet along which a tail would lie well: the member's axes.
    to_cut
        How far on the tie's line leaves through a clamped face, if it does.
    """

    def __init__(
        self,
        run: Run,
        section: Section,
        sheet: Sheet,
        room: Room,
        levels: Array,
        stresses: Array,
        side_cover: float,
        guides: Array,
        to_cut: float | None,
    ) -> None:
        self._run, self._section, self._room, self._levels, self._stresses = run, section, room, levels, stresses
        self._side_cover, self._guides, self._to_cut, tie = side_cover, guides, to_cut, run[-1]
        self.direction = unit(sheet.axes[:2] @ tie.direction)
        self.starts = sheet.local(tie.points[1])[:2] + levels[:, None] * _left(self.direction)
        self._entry = tie.entry(1)
        self._half_height = (
            float(np.abs(tie.zones[1].basis @ (_left(self.direction) @ sheet.axes[:2])) @ tie.zones[1].sides) / 2
        )
        self._ahead = room.rays(self.starts, self.direction)
        # From where each tie enters its far node to the last node. Inner layers cut the corners on the way.
        kinks = np.arccos(np.clip([a.direction @ b.direction for a, b in zip(run, run[1:])], -1, 1))
        lost = kinks * (np.abs(levels).max() + section.radius + 30)
        lengths = np.array([tie.length for tie in run[1:]]) - lost
        self._behind = np.append(np.cumsum(lengths[::-1])[::-1], 0) + [tie.entry(1) for tie in run]

    def endings(self, only: str | None) -> Iterator[Ending]:
        """The best first."""
        if self._ahead.min() < 0:
            return
        if only in (None, "straight"):
            yield from self._straight()
        if only in (None, "bend"):
            yield from self._bent()
        if only in (None, "loop") and self._section.lanes % 2 == 0 and self._section.bundle == 1:
            yield from self._looped()

    def _lengths(self, straight: bool) -> Array:
        """The anchorage length of each tie."""
        last = len(self._run) - 1
        return np.array(
            [
                self._section.anchorage_length(stress, tie.good[1], straight and number == last)
                for number, (tie, stress) in enumerate(zip(self._run, self._stresses))
            ]
        )

    def _straight(self) -> Iterator[Ending]:
        section, needed = self._section, float((self._lengths(True) - self._behind).max()) + 1
        kind, length = "straight", max(needed, min(self._entry, self._ahead.min()), 0.01)
        if self._to_cut is not None and needed > self._to_cut - section.rules.cover():
            lap = section.rules.lap_length(section.size, self._stresses[-1], self._run[-1].good[1], section.cd)
            kind, length = "starter", max(self._to_cut + lap, needed)
        if length <= self._ahead.min():
            yield Ending(kind, list((self.starts + length * self.direction)[:, None]))

    def _bent(self) -> Iterator[Ending]:
        guides = np.vstack([self._guides, -self._guides])
        angles = [*np.arctan2(guides @ _left(self.direction), guides @ self.direction), np.pi / 2, -np.pi / 2]
        angles = list(dict.fromkeys(round(a, 9) for a in angles if np.radians(5) < abs(a) < np.radians(136)))
        needed = float((self._lengths(False) - self._behind).max()) + 1
        for twice in (False, True):
            for share in (1.0, 0.5, 0.0):
                for angle in angles:
                    ending = self._bend(angle, needed, share, twice)
                    if ending is not None:
                        yield ending

    def _bend(self, angle: float, needed: float, share: float, twice: bool) -> Ending | None:
        """With the corner at `share` of the way from the nearest to the furthest place that it can have."""
        section, slope = self._section, math.tan(abs(angle) / 2)
        shifts = -self._levels * math.tan(angle / 2)
        furthest = min(float((self._ahead - shifts).min()), max(needed, self._entry) - shifts.min())
        mandrel, least = self._mandrel(furthest + shifts.min(), slope, abs(angle), needed)
        nearest = self._nearest_corner(mandrel, slope) - shifts.min()
        corner = nearest + share * (furthest - nearest)
        if share < 1:
            mandrel, least = self._mandrel(corner + shifts.min(), slope, abs(angle), needed)
            corner = max(corner, self._nearest_corner(mandrel, slope) - shifts.min())
        if not nearest <= corner <= furthest + 1e-9 or (share < 1 and furthest - corner < 20):
            return None
        radius, tail = (mandrel + section.size) / 2, _turned(self.direction, angle)
        corners = self.starts + (corner + shifts)[:, None] * self.direction
        legs = needed - corner - shifts + radius * (2 * slope - abs(angle))
        legs = np.maximum(legs, radius * slope + LEAST_TAIL * section.size)
        beyond = self._room.rays(corners, tail)
        if (legs <= beyond).all() == twice:
            return None
        points = np.stack([corners, corners + legs[:, None] * tail], axis=1)
        if twice:
            shifts = shifts - self._levels * np.sign(angle)
            first = min((beyond - shifts).min(), (legs - shifts).max()) + shifts
            if first.min() < radius * (slope + 1):
                return None
            rest = np.maximum(legs - first + radius * (2 - np.pi / 2), radius + LEAST_TAIL * section.size)
            second = corners + first[:, None] * tail
            points = np.stack(
                [corners, second, second + rest[:, None] * _turned(tail, np.sign(angle) * np.pi / 2)], axis=1
            )
        ending = Ending("bend", list(points), mandrel, least)
        return ending if all(self._room.holds(line) for line, _ in self.lines(ending)) else None

    def _looped(self) -> Iterator[Ending]:
        """The two legs hold each other, so the bend bears their whole force and bond is not counted."""
        section = self._section
        ab = min(
            section.rise / 2 if section.layers > 1 else np.inf, section.rules.cover(section.size) + section.size / 2
        )
        least = section.rules.mandrel(section.size, self._stresses.max() * section.area / 1000, ab)
        mandrel = stock_mandrel(least, section)
        radius = (mandrel + section.size) / 2
        length = min(float(self._ahead.min()), self._entry + radius)
        if length >= max(radius - self._entry, self._entry / 2):
            yield Ending("loop", list((self.starts + length * self.direction)[:, None]), mandrel, least)

    def lines(self, ending: Ending) -> list[tuple[Array, Array]]:
        """Each layer's centre line from just before its first bend, and which of its segments are legs."""
        radius = (ending.mandrel + self._section.size) / 2
        found = []
        for start, points in zip(self.starts, ending.points):
            line = np.column_stack([np.vstack([start - 1e4 * self.direction, points]), np.zeros(len(points) + 1)])
            line, is_leg = polylines.rounded(line, np.full(len(points) - 1, radius))
            line[0, :2] = start - max(float((start - line[1, :2]) @ self.direction) + 1, 0) * self.direction
            found.append((line, is_leg))
        return found

    def _mandrel(self, corner: float, slope: float, angle: float, needed: float) -> tuple[float, float]:
        """Bond takes force out before the bend, and the more the smaller it is; so work down from the whole force."""
        section, lengths = self._section, self._lengths(False)
        table = section.rules.least_mandrel(section.size)
        if needed - corner + (table + section.size) / 2 * (slope - angle) <= LEAST_TAIL * section.size:
            return table, table
        least = section.mandrel(float(self._stresses.max()), self._side_cover)
        for _ in range(3):
            before = np.maximum(self._behind + corner - (stock_mandrel(least, section) + section.size) / 2 * slope, 0)
            least = section.mandrel(float((self._stresses * (1 - before / lengths)).max()), self._side_cover)
        return stock_mandrel(least, section), least

    def _nearest_corner(self, mandrel: float, slope: float) -> float:
        """A bend may begin before the node only as far as its bar still passes through the zone."""
        radius = (mandrel + self._section.size) / 2
        height = min(self._half_height, radius / 2)
        early = max(self._entry, min(math.sqrt(height * (2 * radius - height)), self._run[-1].length / 2))
        return max(radius * slope - early, 0.0)


def stock_mandrel(mandrel: float, section: Section) -> float:
    table = section.rules.least_mandrel(section.size)
    return table if mandrel <= table else SAME_MANDRELS * math.ceil(mandrel / SAME_MANDRELS)


def _left(direction: Array) -> Array:
    return np.array([-direction[1], direction[0]])


def _turned(direction: Array, angle: float) -> Array:
    return math.cos(angle) * direction + math.sin(angle) * _left(direction)
