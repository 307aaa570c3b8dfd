"""Everything that defines one design task."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from compas.geometry import Frame

from compas_stm import limits
from compas_stm.arrays import Array, cross, lattice, norm, xyz
from compas_stm.errors import InputError
from compas_stm.model.detailing import Rates, ReinforcementSettings
from compas_stm.model.doubts import size_doubts, unit_doubts
from compas_stm.model.footprint import Footprint
from compas_stm.model.holding import require_held
from compas_stm.model.materials import Materials
from compas_stm.model.plates import Combination, Load, Plate, Support
from compas_stm.model.record import Record, require, require_at_most
from compas_stm.model.region import Region
from compas_stm.model.settings import CodeSettings, GenerateSettings, ProvidedSteel, TieGroup, ZoneSettings
from compas_stm.model.truss import Truss

SELF_WEIGHT = "self-weight"  # stands where a plate's name would
UNIT_WEIGHT = 25e-9  # kN/mm³
BAR_ALLOWANCE = 25.0  # mm from the cover to a tie's axis: a stirrup and half a bar


@dataclass
class Problem(Record):
    """A concrete member with its supports and loads. It is validated when made.

    Attributes
    ----------
    combinations
        By default each load case alone, with factor 1.
    self_weight
        The load case in which the concrete's weight acts. Without one it does not act.
    truss
        The engineer's own model, used in place of a generated one.
    provided
        The steel that is there, to assess the member rather than design it.
    placement
        Where a plane member's XY lies in a Rhino model, in mm. Only drawings and scenes use it.
    remarks
        What was assumed in reading its files.
    """

    FORMAT: ClassVar[int] = 1

    region: Region
    materials: Materials
    supports: list[Support]
    loads: list[Load]
    combinations: list[Combination] = field(default_factory=list)
    name: str = "Untitled"
    self_weight: str | None = None
    code: CodeSettings = field(default_factory=CodeSettings)
    generate: GenerateSettings = field(default_factory=GenerateSettings)
    truss: Truss | None = None
    zones: ZoneSettings = field(default_factory=ZoneSettings)
    tie_groups: list[TieGroup] = field(default_factory=list)
    provided: ProvidedSteel | None = None
    placement: Frame | None = None
    reinforcement: ReinforcementSettings = field(default_factory=ReinforcementSettings)
    rates: Rates = field(default_factory=Rates)
    remarks: list[str] = field(default_factory=list, compare=False)

    def __post_init__(self) -> None:
        require(self.supports, "supports is empty; add a support.")
        require(self.loads or self.self_weight, "loads is empty; add a load.")
        require_at_most("loads and supports", len(self.plates), limits.PLATES, "join neighbours into divided loads")
        require_at_most("combinations", len(self.situations), limits.COMBINATIONS, "keep those that can govern")
        _require_unique("load or support", [SELF_WEIGHT, *(plate.name for plate in self.plates)])
        _require_unique("combination", [combination.name for combination in self.combinations])
        for plate in self.plates:
            self._require_dimension(plate)
        try:
            self.footprints = {plate.name: Footprint.from_plate(plate, self.region) for plate in self.plates}
        except InputError as error:
            raise InputError(" ".join([str(error), *size_doubts(self.region)])) from None
        self._require_known_cases()
        require_held(self)
        require(self.provided is None or self.truss is not None, "provided names the ties of a truss; add a [truss].")
        if self.truss is not None:
            self.truss.validate()
            in_plane = self.dimension == 3 or not self.truss.points[:, 2].any()
            require(in_plane, "truss.nodes of a plane member must lie in XY; give two coordinates each.")

    @property
    def dimension(self) -> int:
        return self.region.dimension

    @property
    def warnings(self) -> list[str]:
        """About the input: its `remarks`, and figures that look as if they were in other units."""
        return [*self.remarks, *unit_doubts(self)]

    @property
    def plates(self) -> list[Plate]:
        return [*self.loads, *self.supports]

    @property
    def cases(self) -> list[str]:
        named = [load.case for load in self.loads] + ([self.self_weight] if self.self_weight else [])
        return list(dict.fromkeys(named))

    @cached_property
    def situations(self) -> list[Combination]:
        """The combinations that are designed for."""
        return self.combinations or [Combination(case, {case: 1.0}) for case in self.cases]

    @property
    def edge_distance(self) -> float:
        stated = self.generate.edge_distance
        return self.materials.cover + BAR_ALLOWANCE if stated is None else stated

    @property
    def axes(self) -> Array:
        """The member's own axes, to which the grid and the free nodal zones are aligned."""
        return self.supports[0].basis

    def combination_number(self, name: str) -> int:
        names = [combination.name for combination in self.situations]
        require(name in names, f"There is no combination {name!r}; use one of {', '.join(names)}.")
        return names.index(name)

    def axis(self, letter: str | None) -> Array | None:
        return None if letter is None else self.axes["xyz".index(letter)]

    @property
    def up(self) -> Array:
        return np.eye(3)[self.dimension - 1]

    def reach(self, plate: str) -> float:
        """How deep behind a plate its nodes may lie."""
        return float(max(*self.footprints[plate].size[: self.dimension], 2 * self.edge_distance))

    def divisions(self, plate: str) -> Array:
        """Into how many parts a plate is cut along each axis. A long load is cut even if it does not ask to be."""
        load, size = next((load for load in self.loads if load.name == plate), None), self.footprints[plate].size
        if load is None:
            return np.ones(3, int)
        counts = np.ceil(size / (0.75 * self.region.least_size)) if load.divisions is None else [*load.divisions, 1][:3]
        return np.where((size > 0) & (np.arange(3) < self.dimension), counts, 1).astype(int)

    @cached_property
    def load_forces(self) -> dict[str, Array]:
        """The factored resultant of each load and of the self-weight, one row a combination."""

        def factored(case: str, force: Array) -> Array:
            return np.outer([combination.factors.get(case, 0.0) for combination in self.situations], force)

        forces = {load.name: factored(load.case, xyz(load.force)) for load in self.loads}
        if self.self_weight:
            forces[SELF_WEIGHT] = factored(self.self_weight, UNIT_WEIGHT * self.region.volume * -self.up)
        return forces

    @cached_property
    def known_forces(self) -> dict[str, Array]:
        """`load_forces`, and the reactions that supports state."""
        forces, names = dict(self.load_forces), [combination.name for combination in self.situations]
        for support in self.supports:
            if support.reaction is not None:
                stated = support.reaction if isinstance(support.reaction, dict) else {names[0]: support.reaction}
                require(
                    set(stated) == set(names),
                    f"'reaction' of {support.label} must be a table with each of {', '.join(map(repr, names))}.",
                )
                forces[support.name] = np.outer([stated[name] for name in names], self.footprints[support.name].inward)
        return forces

    @cached_property
    def load_scale(self) -> float:
        """The largest factored load in kN, which tolerances are fractions of."""
        return float(max(norm(force).max() for force in self.load_forces.values()))

    @cached_property
    def mass_points(self) -> Array:
        """Points that stand for equal parts of the concrete, with their mean at its centroid."""
        low, high = self.region.bounds
        counts = (120, 120, 1) if self.dimension == 2 else (36, 36, 36)
        points = low + lattice(*[(np.arange(n) + 0.5) / n for n in counts]) * (high - low)
        points = points[self.region.contains(points)]
        return points + self.region.centroid - points.mean(axis=0)

    def scaled(self, factor: float) -> Problem:
        """The same problem with every plate's load multiplied."""
        return replace(self, loads=[replace(load, force=[factor * f for f in load.force]) for load in self.loads])

    def wrench(self, point: Array, force: Array) -> Array:
        """A force and its moment about the member's middle, the moment divided by the member's size."""
        arm = (point - self.region.bounds.mean(axis=0)) / self.region.least_size
        return np.concatenate([force, cross(arm, force)], axis=-1)

    @property
    def known_wrenches(self) -> Array:
        """The resultant of `known_forces`, one row a combination."""
        points = {name: footprint.centre for name, footprint in self.footprints.items()}
        points[SELF_WEIGHT] = self.region.centroid
        return np.sum([self.wrench(points[name], force) for name, force in self.known_forces.items()], axis=0)

    def support_wrenches(self, support: Support) -> Array:
        """Wrenches that span what a support can resist, one a row."""
        footprint = self.footprints[support.name]
        points = [footprint.centre]
        if support.clamped:
            points += [footprint.centre + footprint.axes[k] * footprint.size[k] for k in range(self.dimension)]
        return np.concatenate([self.wrench(point, support.directions) for point in points])

    def _require_dimension(self, plate: Plate) -> None:
        if self.dimension == 3:
            for key in ("at", "size", "force", "divisions"):
                value = getattr(plate, key, None)
                require(value is None or len(value) == 3, f"{key!r} of {plate.label} needs three numbers in a solid.")
            return
        for key in ("at", "force"):
            in_plane = not any(getattr(plate, key, [])[2:])
            require(in_plane, f"{key!r} of {plate.label} leaves the member's plane; give two numbers, or use a solid.")
        upright = 0 in plate.size[:2] and plate.basis[2, 2] ** 2 > 1 - 1e-9
        require(upright, f"The plate of {plate.label} must sit on an edge of the plane member; correct its 'size'.")
        require("z" not in getattr(plate, "fixed", ""), f"'fixed' of {plate.label} has z, but a plane member is in XY.")

    def _require_known_cases(self) -> None:
        for combination in self.combinations:
            for case in combination.factors:
                require(
                    case in self.cases,
                    f"Combination {combination.name!r} names the case {case!r}, which no load has; "
                    f"use one of {', '.join(map(repr, self.cases))}.",
                )
        for case in self.cases:
            used = any(case in combination.factors for combination in self.situations)
            require(used, f"The case {case!r} is in no combination; add it to one, with factor 0 to leave it out.")
        require(self.load_scale > 0, "Every load is zero; give a load a force.")


def _require_unique(kind: str, names: list[str]) -> None:
    for name, count in Counter(names).items():
        require(count == 1, f"More than one {kind} is named {name!r}; give each its own name.")
