"""Where a problem lets nodes and members go."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from compas_stm.arrays import Array, norm, xyz
from compas_stm.errors import TrussError
from compas_stm.generation.symmetry import Mirror, find_mirrors
from compas_stm.geometry.clearance import Cuboids, Gaps, face_gaps
from compas_stm.model import Problem
from compas_stm.statics.layout import Layout
from compas_stm.statics.sharing import ReactionSharing

LEAST_MARGIN = 0.05  # mm, so that a node on a face is still on the concrete's side of it
SLACK = 0.02  # mm by which a gap may fall short
MERGE_FRACTION = 0.1  # of the least outer size


class Site:
    """A problem with its scales, and the edge distance that every member keeps.

    Attributes
    ----------
    size, load
        The length and the force that the optimiser's numbers are fractions of.
    leans
        For inclined loads whose nodes follow their line of action: how far sideways it runs for each mm of depth.
    work
        The effort of all the programs solved so far, about 25 to the millisecond. Searches are bounded by it, and
        not by time, so that the same input gives the same truss.
    shares_load
        Whether the reactions are held to the elastic ones.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.plane = problem, problem.dimension == 2
        self.size, self.load = problem.region.least_size, problem.load_scale
        self.sharing = ReactionSharing(problem)
        self.shares_load = self.sharing.redundant
        self.margin = max(problem.edge_distance, LEAST_MARGIN)
        if problem.generate.edge_distance is None:
            # The default gives way, down to the cover, to small plates at an edge.
            room = min(self._room_beside(plate.name) for plate in problem.plates)
            self.margin = max(min(self.margin, room - 0.1), problem.materials.cover, LEAST_MARGIN)
        self.work = 0
        self.orthogonal = problem.generate.ties == "orthogonal"
        self.short = MERGE_FRACTION * self.size
        leans = {load.name: self._lean(load.name, xyz(load.force)) for load in problem.loads}
        self.leans = {name: lean for name, lean in leans.items() if lean.any()}

    @cached_property
    def mirrors(self) -> list[Mirror]:
        return find_mirrors(self.problem, self.sharing)

    def symmetric(self, layout: Layout) -> Layout:
        """The layout made symmetric from one of its halves, unless that would change what a plate carries."""
        for mirror in self.mirrors:
            doubled = mirror.doubled(layout, self.short / 3)
            shares = [sum(a.share or 0 for a in own.attachments) for own in (layout, doubled)]
            whole = abs(shares[0] - shares[1]) < 1e-9 and len(doubled.ends) and not len(doubled.coincident)
            if whole and self.holds(doubled.points).all():
                layout = doubled
        return layout

    def gaps(self, points: Array, bodies: Array, within: float) -> Gaps:
        """How much further than the edge distance each member, or each node given twice, is from the faces."""
        return face_gaps(self.problem.region.boundary, Cuboids.spheres(points, self.margin), bodies, within, self.plane)

    def node_gaps(self, points: Array, within: float = 0.0) -> Gaps:
        return self.gaps(points, np.repeat(np.arange(len(points)), 2).reshape(-1, 2), within)

    def holds(self, points: Array) -> Array:
        return self.problem.region.contains(points) & (self.node_gaps(points).least(len(points)) > -SLACK)

    def passes(self, points: Array, ends: Array) -> Array:
        """Whether each member between nodes that it holds keeps clear of the faces."""
        return self.gaps(points, ends, 0.0).least(len(ends)) > -SLACK

    def pushed_in(self, points: Array) -> Array:
        """Points that are inside or near a face, moved to keep the edge distance where there is room."""
        points = points.copy()
        for _ in range(8):
            gaps = self.node_gaps(points)
            worst = gaps.where(gaps.gap == gaps.least(len(points))[gaps.owner])
            points[worst.owner] -= worst.gap[:, None] * worst.normal
        return points

    def behind(self, plate: str, points: Array) -> Array:
        """From points on a plate to the nearest that keep the edge distance, behind them."""
        inward = self.problem.footprints[plate].inward + self.leans.get(plate, 0)
        for depth in self.margin * np.array([1, 1.25, 1.5, 2]):
            if self.holds(points + depth * inward).all():
                return points + depth * inward
        raise TrussError(
            f"No node behind the plate {plate!r} keeps {self.margin:g} mm from the faces; "
            "move the plate from the edge, or lower generate.edge_distance."
        )

    def _lean(self, plate: str, force: Array) -> Array:
        """Nothing for a load that shares its place with another, or whose line soon leaves its part of the plate."""
        footprint = self.problem.footprints[plate]
        others = [other for name, other in self.problem.footprints.items() if name != plate]
        shared = any(footprint.covers(other.centre) and abs(footprint.depth(other.centre)) < 1 for other in others)
        pressing = force @ footprint.inward
        if shared or abs(pressing) <= 0.5 * norm(force):
            return np.zeros(3)
        lean = (force / pressing - footprint.inward).round(12)
        part = footprint.size / self.problem.divisions(plate)
        return lean * (np.abs(footprint.axes @ lean) * self.margin <= part / 4 + 1e-6).all()

    def _room_beside(self, plate: str) -> float:
        footprint = self.problem.footprints[plate]
        starts = footprint.part_centres(self.problem.divisions(plate)) + footprint.inward
        sideways = footprint.axes[[k for k in footprint.lateral_axes if k < self.problem.dimension]]
        directions = np.concatenate([sideways, -sideways])
        rays = np.repeat(starts, len(directions), axis=0), np.tile(directions, (len(starts), 1))
        return float(self.problem.region.boundary.distances_along(*rays).min())
