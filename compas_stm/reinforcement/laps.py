"""Bars longer than the stock, cut into pieces that lap side by side."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from compas_stm.arrays import Array, unit
from compas_stm.geometry import polylines
from compas_stm.reinforcement.records import Bar, BarGroup
from compas_stm.reinforcement.yard import Yard

STAGGER = 1.3  # lap lengths between the laps of neighbours, 8.7.2(3)


def lapped(yard: Yard, group: BarGroup, bars: list[Bar], lap: float, shift: Array, middle: Array) -> list[Bar]:
    """Pieces lie at `shift` to one side and the other in turn, mirrored about `middle` so that the centroid stays."""
    stock, found, longest = yard.settings.stock_length, [], 0.0
    lap = 10 * math.ceil(lap / 10)
    sides = [round(float((bar.points.mean(axis=0) - middle) @ unit(shift))) for bar in bars]
    joints = {bar.joint: side for bar, side in zip(bars, sides)}
    order = sorted(set(map(abs, joints.values())))
    for bar in bars:
        side = joints[bar.joint]
        pieces = _pieces(bar, stock, lap, order.index(abs(side)) % 2 * STAGGER * lap) if bar.length > stock else [bar]
        longest = max(longest, *(piece.length for piece in pieces)) if bar.length > stock else longest
        senses = (-1) ** np.arange(len(pieces)) * (len(pieces) > 1) * (1 if side >= 0 else -1)
        found += [replace(p, points=p.points + sense * shift) if sense else p for p, sense in zip(pieces, senses)]
    if longest:
        basis = f"the longest piece, with laps of l0 = {lap:.0f} mm, and the stock length"
        yard.check("lap", group.subjects[0], group.name, longest, stock, basis)
        yard.not_checked.append("Transverse steel at laps")
    return found


def _pieces(bar: Bar, stock: float, lap: float, earlier: float) -> list[Bar]:
    """Each lap lies on a straight leg, as late as it can. Without such a leg the bar stays too long."""
    pieces: list[Bar] = []
    while bar.length > stock + 1e-6:
        spans, cut = polylines.stations(bar.points, bar.radii), polylines.setbacks(bar.points, bar.radii)
        latest = min(stock - 1, bar.length - lap / 2)
        ends = np.minimum(spans[:, 1] - 5 * bar.diameter, max(latest - earlier, min(latest, 2.5 * lap)))
        fits = np.flatnonzero((ends - lap >= spans[:, 0] + 5 * bar.diameter) & (ends >= 1.5 * lap))
        if not len(fits):
            break
        leg, earlier = fits[-1], 0.0
        direction = unit(bar.points[leg + 1] - bar.points[leg])
        tip = bar.points[leg] + direction * (ends[leg] - spans[leg, 0] + cut[leg])
        pieces.append(replace(bar, points=np.vstack([bar.points[: leg + 1], tip]), mandrels=bar.mandrels[:leg]))
        bar = replace(
            bar, points=np.vstack([tip - lap * direction, bar.points[leg + 1 :]]), mandrels=bar.mandrels[leg:]
        )
    return [*pieces, bar]
