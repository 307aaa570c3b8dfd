"""The minimum mesh: straight bars both ways under each broad flat face, laid last, between the others."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from compas_stm.arrays import Array, cross, norm, unit
from compas_stm.codes.protocol import BarRules
from compas_stm.model import Problem
from compas_stm.reinforcement.cage import SLACK
from compas_stm.reinforcement.concrete import Sheet
from compas_stm.reinforcement.laps import lapped
from compas_stm.reinforcement.records import Bar, BarGroup, bar_area
from compas_stm.reinforcement.ties import has_good_bond
from compas_stm.reinforcement.yard import Yard

SIZES = (8.0, 10.0, 12.0, 16.0, 20.0, 25.0)
NARROW = 150.0  # mm between the covers; such a face gets no mesh
SHORTEST = 200.0  # mm; a shorter piece is left out
WALL_LIKE = 3.0  # a solid counts as a deep beam behind a face that is this many thicknesses wide


@dataclass
class Face:
    """A flat face with its mesh. The sheet's normal points into the concrete; `required` is in mm²/m."""

    name: str
    sheet: Sheet
    shape: shapely.Geometry
    required: float
    diameter: float
    pitch: float

    @property
    def area(self) -> float:
        return 1000 * bar_area(self.diameter) / self.pitch


def meshed_faces(problem: Problem, rules: BarRules) -> tuple[list[Face], bool]:
    """The faces, and whether they leave any of the surface out. A plane member has a mesh on its two sides."""
    boundary, settings = problem.region.boundary, problem.reinforcement
    planes = np.column_stack([boundary.normals.round(5), boundary.offsets.round(1)]) + 0.0
    faces, left_out = list[Face](), 0.0
    for plane in np.unique(planes, axis=0) if settings.mesh else ():
        if problem.dimension == 2 and abs(plane[2]) < 0.5:
            continue
        own = (planes == plane).all(axis=1)
        facets, inward = boundary.facets[own], -boundary.normals[own][0]
        along = next(axis for axis in (*problem.axes, *np.eye(3)) if norm(cross(axis, inward)) > 0.7)
        sheet = Sheet.through(facets[0, 0], unit(along - inward * (along @ inward)), inward)
        shape = shapely.union_all(
            shapely.buffer(shapely.polygons(sheet.local(facets)[..., :2]), 0.01, join_style="mitre")
        )
        for support in problem.supports:
            corners = sheet.local(problem.footprints[support.name].corners)
            if support.clamped and np.abs(corners[:, 2]).max() < 2:
                shape = shape.difference(shapely.Polygon(corners[:, :2]).buffer(0.1, join_style="mitre"))
        for part in shapely.get_parts(shape):
            if part.buffer(-rules.cover() - NARROW / 2).is_empty:
                left_out += part.area
                continue
            middle = sheet.world(np.array(part.representative_point().coords), 0.01)
            thickness = float(boundary.distances_along(middle, inward[None])[0]) + 0.01
            wall = (
                problem.dimension == 2 or np.ptp(np.reshape(part.bounds, (2, 2)), axis=0).min() >= WALL_LIKE * thickness
            )
            required = rules.mesh(thickness * wall)
            faces.append(Face(f"F{len(faces) + 1}", sheet, part, required, *_size(problem, rules, required, thickness)))
    return faces, left_out > 1e4


def _size(problem: Problem, rules: BarRules, required: float, thickness: float) -> tuple[float, float]:
    """With a little in hand for the bars that others displace."""
    settings = problem.reinforcement

    def pitch(diameter: float) -> float:
        enough = 1000 * bar_area(diameter) / max(1.03 * required, 1)
        return settings.mesh_spacing or max(25 * math.floor(min(enough, rules.mesh_spacing(thickness)) / 25), 50.0)

    fitting = (d for d in SIZES if pitch(d) >= 100 and 1000 * bar_area(d) / pitch(d) >= required)
    diameter = settings.mesh_diameter or next(fitting, SIZES[-1])
    return diameter, pitch(diameter)


def lay_mesh(yard: Yard, face: Face) -> None:
    """It is measured as the steel that was laid, over the area that it covers; if short, it is laid closer."""
    diameter, cover = face.diameter, yard.rules.cover(face.diameter)
    for layer, axes in enumerate((face.sheet.axes, face.sheet.axes[[1, 0, 2]] * [[1], [-1], [1]])):
        depth = cover + (layer + 0.5) * diameter
        sheet = Sheet(face.sheet.origin + depth * axes[2], axes)
        outline = shapely.transform(face.shape, lambda xy, sheet=sheet: sheet.local(face.sheet.world(xy))[:, :2])
        room = yard.concrete.room(sheet, cover, cover + diameter / 2 + (0 if yard.plane else yard.skin + 1))
        area = room.shape.intersection(outline.buffer(-diameter, join_style="mitre"))
        if area.area < NARROW**2:
            continue
        low, high = area.bounds[1] + 1, area.bounds[3] - 1
        for closer in (1, 0.85, 0.7, 0.55) if yard.settings.mesh_spacing is None else (1,):
            count = math.ceil((high - low) / (face.pitch * closer))
            pitch = (high - low) / count
            rows = [_row(yard, sheet, area, low + (row + 0.5) * pitch, pitch, diameter) for row in range(count)]
            bars = [Bar(yard.next_name, diameter, ends, joint=n) for n, row in enumerate(rows) for ends in row]
            provided = 1000 * bar_area(diameter) * sum(bar.length for bar in bars) / area.area
            if provided >= face.required:
                break
        group = BarGroup(yard.next_name, "mesh", [face.name], diameter, count, count, spacing=round(pitch))
        basis = f"the least on a face each way, and that of Ø{diameter:g} at {pitch:.0f} as laid"
        yard.check("mesh", face.name, group.name, face.required, provided, basis, "mm²/m")
        if bars:
            good = all(
                has_good_bond(yard.problem, yard.rules, bar.points.mean(axis=0), axes[0]) for bar in (bars[0], bars[-1])
            )
            lap = yard.rules.lap_length(diameter, yard.code.tie_limit().stress, good, cover)
            yard.lay(group, lapped(yard, group, bars, lap, axes[1] * diameter / 2, sheet.origin))


def _row(yard: Yard, sheet: Sheet, area: shapely.Geometry, at: float, pitch: float, diameter: float) -> list[Array]:
    """The ends of its bars. A row shifts aside from other bars, and where it cannot, it stops short of them."""
    lap_room = diameter * (area.bounds[2] - area.bounds[0] > yard.settings.stock_length)
    play, best = max(pitch - diameter - lap_room - yard.rules.clear_spacing(diameter), 0) / 2, (-1.0, list[Array]())
    for shift in play * np.array([0, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75, 1, -1]):
        line = shapely.LineString([(area.bounds[0] - 1, at + shift), (area.bounds[2] + 1, at + shift)])
        parts = [
            np.array(part.coords)[[0, -1]]
            for part in shapely.get_parts(shapely.line_merge(area.intersection(line)))
            if part.length >= SHORTEST
        ]
        whole = [sheet.world(part) for part in parts]
        pieces = [piece for ends in whole for piece in _free_parts(yard, ends, diameter, lap_room)]
        length, full = (sum(float(norm(b - a)) for a, b in own) for own in (pieces, whole))
        if length >= full - 1 and (full or not shift):
            return pieces
        best = max(best, (length, pieces), key=lambda entry: round(entry[0]))
    return best[1]


def _free_parts(yard: Yard, ends: Array, diameter: float, lap_room: float) -> list[Array]:
    cage, direction, length = yard.cage, unit(ends[1] - ends[0]), float(norm(ends[1] - ends[0]))
    _, other, distances, least = cage.encounters(Bar("", diameter, ends), lap_room)
    # A lap lies beside the bar, within the mesh's own layer, which the bars that cross it only touch.
    parallel = least > diameter / 2 + cage.radii[other] + SLACK
    hit = distances < least + lap_room / 2 * parallel - SLACK
    passing = (np.stack([cage.starts[other[hit]], cage.ends[other[hit]]], axis=1) - ends[0]) @ direction
    start, parts = 0.0, []
    for low, high in sorted(zip(passing.min(axis=1) - least[hit], passing.max(axis=1) + least[hit])):
        parts.append((start, low))
        start = max(start, high)
    return [ends[0] + np.outer(part, direction) for part in [*parts, (start, length)] if part[1] - part[0] >= SHORTEST]
