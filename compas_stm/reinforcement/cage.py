"""The bars laid so far, and the room that they leave.

Straight legs that run side by side keep the code's clear spacing. Bars that cross may touch.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from compas_stm.arrays import Array, dot, norm, unit
from compas_stm.codes.protocol import BarRules
from compas_stm.geometry.polylines import segment_distances
from compas_stm.reinforcement.concrete import Sheet
from compas_stm.reinforcement.records import Bar

PARALLEL = np.cos(np.radians(10))
SLACK = 0.05  # mm
SKEW_STEP = 15.0  # mm across the lanes, into which a skew bar is cut so that it blocks only those near it


class Cage:
    """Segments as arrays: `starts`, `ends`, `radii`, `clear` (nothing for a bend), and the `owners` among `bars`."""

    def __init__(self, rules: BarRules, bars: Iterable[Bar] = ()) -> None:
        self.rules, self.bars = rules, list[Bar]()
        self.starts, self.ends = np.zeros((2, 0, 3))
        self.radii, self.clear, self.owners = np.zeros(0), np.zeros(0), np.zeros(0, int)
        self.add(bars)

    def add(self, bars: Iterable[Bar]) -> None:
        rows = [(self.starts, self.ends, self.radii, self.clear, self.owners)]
        for bar in bars:
            line, is_leg = bar.chords
            ones = np.ones(len(is_leg), int)
            rows.append(
                (line[:-1], line[1:], ones * bar.diameter / 2, is_leg * self.spacing(bar), ones * len(self.bars))
            )
            self.bars.append(bar)
        self.starts, self.ends, self.radii, self.clear, self.owners = map(np.concatenate, zip(*rows))
        self._low, self._high = np.minimum(self.starts, self.ends), np.maximum(self.starts, self.ends)

    def spacing(self, bar: Bar) -> float:
        return self.rules.clear_spacing(self.rules.equivalent_diameter(bar.diameter, bar.bundle))

    def encounters(self, bar: Bar, within: float = 0.0) -> tuple[Array, Array, Array, Array]:
        """Pairs of a segment of the bar and one of the cage: their numbers, their distance and the least allowed."""
        (line, is_leg), clear = bar.chords, self.spacing(bar)
        reach = bar.diameter / 2 + self.radii.max(initial=0) + self.clear.max(initial=clear) + within
        low, high = np.minimum(line[:-1], line[1:]) - reach, np.maximum(line[:-1], line[1:]) + reach
        near = np.flatnonzero(((self._low < high.max(axis=0)) & (self._high > low.min(axis=0))).all(axis=1))
        own, other = np.nonzero(((self._low[near] < high[:, None]) & (self._high[near] > low[:, None])).all(axis=2))
        a, b, other = line[own], line[own + 1], near[other]
        c, d = self.starts[other], self.ends[other]
        gaps = _gaps(b - a, is_leg[own] * clear, d - c, self.clear[other])
        return own, other, segment_distances(a, b, c, d), bar.diameter / 2 + self.radii[other] + gaps

    def admits(self, bar: Bar) -> bool:
        _, _, distances, least = self.encounters(bar)
        return bool((distances > least - SLACK).all())

    def seen_from(self, sheet: Sheet, half_width: float) -> Lanes:
        starts, ends = sheet.local(self.starts), sheet.local(self.ends)
        low, high = np.minimum(starts[:, 2], ends[:, 2]), np.maximum(starts[:, 2], ends[:, 2])
        near = np.flatnonzero((low < half_width + 100) & (high > -half_width - 100))
        across = norm((ends - starts)[near, :2]) < 1  # such a bar is the same obstacle in every lane
        counts = np.where(across, 1, np.maximum(np.ceil((high - low)[near] / SKEW_STEP), 1)).astype(int)
        whole = np.repeat(near, counts)
        steps = (ends - starts)[whole] / np.repeat(counts, counts)[:, None]
        firsts = (
            starts[whole] + steps * (np.arange(len(whole)) - np.repeat(np.cumsum(counts) - counts, counts))[:, None]
        )
        return Lanes(firsts, firsts + steps, self.radii[whole], self.clear[whole])


class Lanes:
    """A cage in a sheet's coordinates, to find where along its normal a bent line may lie."""

    def __init__(self, starts: Array, ends: Array, radii: Array, clear: Array) -> None:
        self._spans, self._radii, self._clear = ends - starts, radii, clear
        self._starts, self._ends = starts[:, :2], ends[:, :2]
        self._low, self._high = np.minimum(starts, ends), np.maximum(starts, ends)

    def free(self, line: Array, is_leg: Array, lanes: Array, radius: float, clear: float) -> Array:
        reach = radius + self._radii.max(initial=0) + self._clear.max(initial=clear)
        low, high = np.minimum(line[:-1], line[1:])[:, None, :2], np.maximum(line[:-1], line[1:])[:, None, :2]
        own, other = np.nonzero(((self._low[:, :2] < high + reach) & (self._high[:, :2] > low - reach)).all(axis=2))
        a, b = line[own], line[own + 1]
        least = radius + self._radii[other] + _gaps(b - a, is_leg[own] * clear, self._spans[other], self._clear[other])
        room = (
            least**2 - (segment_distances(a[:, :2], b[:, :2], self._starts[other], self._ends[other]) + SLACK / 2) ** 2
        )
        other, beside = other[room > 0], np.sqrt(room[room > 0]) - SLACK / 4
        blocked = np.zeros(len(lanes) + 1, int)
        np.add.at(blocked, np.searchsorted(lanes, self._low[other, 2] - beside), 1)
        np.add.at(blocked, np.searchsorted(lanes, self._high[other, 2] + beside), -1)
        return np.cumsum(blocked[:-1]) == 0


def _gaps(first: Array, first_clear: Array, second: Array, second_clear: Array) -> Array:
    parallel = (np.abs(dot(unit(first), unit(second))) > PARALLEL) & (first_clear > 0) & (second_clear > 0)
    return parallel * np.maximum(first_clear, second_clear)
