"""Ways to arrange bars across a run. Each is symmetric about the tie, so that their centroid lies on it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from compas_stm.arrays import Array
from compas_stm.codes.protocol import BarRules
from compas_stm.model import BarChoice
from compas_stm.reinforcement.records import bar_area
from compas_stm.reinforcement.yard import Yard

TIERS = ((1, 2), (3, 4), (5, 6, 8, 10))  # numbers of layers, tried in turn
WIDEST_PITCH = 300.0  # mm

#: Where each bar of a bundle lies, in diameters: across the layers, and along them.
BUNDLES = {1: [(0.0, 0.0)], 2: [(0.0, -0.5), (0.0, 0.5)], 3: [(-0.289, -0.5), (-0.289, 0.5), (0.578, 0.0)]}


@dataclass
class Section:
    """`layers` by `lanes` places, each for one bar or one bundle.

    Attributes
    ----------
    pitch, rise
        In mm, between lanes and between layers.
    half_width
        How far the outermost lane may lie from the tie.
    lapped
        Whether its bars are longer than the stock, so that each needs room for a lap beside it.
    """

    rules: BarRules
    diameter: float
    bundle: int
    layers: int
    lanes: int
    half_width: float
    lapped: bool
    pitch: float = 0.0
    rise: float = 0.0

    @cached_property
    def size(self) -> float:
        return self.rules.equivalent_diameter(self.diameter, self.bundle)

    @cached_property
    def radius(self) -> float:
        """Of a circle around all that one place holds."""
        own = self.diameter * (0.5 + max(math.hypot(*offset) for offset in BUNDLES[self.bundle]))
        return own + self.lapped * self.lap_shift

    @property
    def lap_shift(self) -> float:
        return self.diameter * min(self.bundle, 2) / 2

    @property
    def area(self) -> float:
        """Of one place."""
        return self.bundle * bar_area(self.diameter)

    @cached_property
    def closest(self) -> float:
        return 2 * self.radius + self.rules.clear_spacing(self.size)

    @property
    def profile(self) -> tuple:
        """What it is when seen along its lanes."""
        return self.diameter, self.bundle, self.layers, self.rise

    @property
    def least_pitch(self) -> float:
        """Lanes may shift this close to get past other bars."""
        return max(self.closest, 0.8 * min(self.pitch, 150))

    @cached_property
    def levels(self) -> Array:
        return (np.arange(self.layers) - (self.layers - 1) / 2) * self.rise

    @cached_property
    def cd(self) -> float:
        gaps = [gap - 2 * self.radius for gap, n in ((self.least_pitch, self.lanes), (self.rise, self.layers)) if n > 1]
        return min([self.rules.cover(self.size), *(gap / 2 for gap in gaps)])

    def anchorage_length(self, stress: float, good: bool, straight: bool) -> float:
        """A bar that may bend within this length takes the longer of the two."""
        shapes = [False] if straight else [False, True]
        return max(self.rules.anchorage_length(self.size, stress, good, self.cd, bent) for bent in shapes)

    def mandrel(self, stress: float, side_cover: float) -> float:
        ab = min(self.least_pitch / 2 if self.lanes > 1 else np.inf, side_cover + self.size / 2)
        return self.rules.mandrel(self.size, max(stress, 0) * self.area / 1000, ab)


def sections(
    yard: Yard, choice: BarChoice, tier: tuple[int, ...], area: float, length: float, width: float
) -> list[tuple[float, Section]]:
    """All that give `area` in a band of `width` between the covers, each with what it costs.

    The cost is the steel, and more for each thing that the site dislikes: another size, tight spacing, layers, bundles.
    """
    found, settings, used = [], yard.settings, yard.sizes
    for section, needed in _candidates(yard, choice, tier, area, length, width):
        places = section.layers * section.lanes
        steel = (places + needed) / 2 * (section.area + 40) * (length + 60 * section.size * needed / places)
        tight = max(1 - section.pitch / settings.spacing, 0) if section.lanes > 1 else 0.4
        wide = max(section.pitch / settings.spacing - 2, 0)
        dislikes = 0.12 * (section.diameter not in used) + 0.6 * tight + 0.05 * wide + 0.06 * (section.layers - 1)
        dislikes += 0.5 * (section.bundle - 1) + 0.1 * max(section.rise / section.closest - 1, 0)
        found.append((steel * (1 + dislikes), section))
    return found


def _candidates(
    yard: Yard, choice: BarChoice, tier: tuple[int, ...], area: float, length: float, width: float
) -> Iterator[tuple[Section, int]]:
    rules, settings = yard.rules, yard.settings
    for diameter in [choice.diameter] if choice.diameter else settings.diameters:
        for bundle in (
            [choice.bundle] if choice.bundle else (1, 2) if 12 <= diameter <= 20 and not choice.count else (1,)
        ):
            needed = choice.count // bundle if choice.count else math.ceil(area / (bundle * bar_area(diameter)) - 1e-9)
            lapped = length + 130 * diameter > settings.stock_length
            for layers in tier:
                # More bars than the force needs have less stress, and so need less anchorage.
                counts = {max(math.ceil(more * needed / layers), n) for more in (1, 1.35, 1.9) for n in (1, 2)}
                for lanes in [math.ceil(needed / layers)] if choice.count else sorted(counts):
                    section = Section(rules, diameter, bundle, layers, lanes, 0.0, lapped)
                    spare = layers * lanes - needed
                    if choice.count and (spare % 2 and not layers * lanes % 2):
                        continue
                    if layers <= max(needed, 2) or choice.layers:
                        yield from ((own, needed) for own in _spaced(section, choice, width))


def _spaced(section: Section, choice: BarChoice, width: float) -> Iterator[Section]:
    beyond_cover = section.rules.cover(section.size) - section.rules.cover()
    half_width = width / 2 - beyond_cover - section.radius
    pitch = choice.spacing or min(2 * half_width / max(section.lanes - 1, 1), WIDEST_PITCH)
    if half_width < 0 or (
        section.lanes > 1 and not section.closest <= pitch <= 2 * half_width / (section.lanes - 1) + 1e-6
    ):
        return
    # Wider layers leave a gap for the bars of ties that cross this one.
    for more in (0, 14, 28, 44, 62, 84, 110, 150) if section.layers == 2 else (0, 40) if section.layers == 4 else (0,):
        yield replace(section, half_width=half_width, pitch=pitch, rise=section.closest + more)


def choose_lanes(section: Section, lanes: Array, free: Array, mirrored: bool = True) -> Array | None:
    """Evenly spread over the free ones, as near as can be; `mirrored` about the tie. `lanes` ascend, through 0."""
    count, step = section.lanes, section.least_pitch - 1e-6
    targets = (np.arange(count) - (count - 1) / 2) * section.pitch
    if not mirrored:
        return _nearest(lanes[free], targets, step)
    free = free & free[::-1]
    if count % 2 and not free[len(lanes) // 2]:
        return None
    half = _nearest(lanes[free & (lanes >= (step if count % 2 else step / 2))], targets[(count + 1) // 2 :], step)
    return None if half is None else np.concatenate([-half[::-1], np.zeros(count % 2), half])


def _nearest(free: Array, targets: Array, step: float) -> Array | None:
    latest = [np.inf]  # how far out each may go and still leave room for those beyond it
    for _ in targets:
        inner = free[free <= latest[-1] - step]
        if not len(inner):
            return None
        latest.append(inner[-1])
    chosen = [-np.inf]
    for target, most in zip(targets, latest[::-1]):
        allowed = free[(free >= chosen[-1] + step) & (free <= most)]
        chosen.append(allowed[np.abs(allowed - target).argmin()])
    return np.array(chosen[1:])
