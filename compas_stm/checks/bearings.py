"""Plates as partly loaded areas."""

from __future__ import annotations

import numpy as np

from compas_stm.arrays import dot, lattice
from compas_stm.checks.loaded import LoadedZones
from compas_stm.checks.records import Check
from compas_stm.geometry.convex import TOUCHING, Convex
from compas_stm.model import Problem


def bearing_checks(zones: LoadedZones, names: list[str]) -> list[Check]:
    problem, layout, checks = zones.problem, zones.layout, []
    for plate, footprint in problem.footprints.items():
        own = [i for i, attachment in enumerate(layout.attachments) if attachment.plate == plate]
        pressing = np.maximum(dot(layout.applied[own], footprint.inward), 0)
        if pressing.max(initial=0) <= 1e-6 * problem.load_scale:
            continue
        spread = spread_ratio(problem, plate)
        basis = f"spread to {spread:.2g} times the plate's sides"
        for combination, code, forces in zip(zones.combinations, zones.codes, pressing.T):
            if forces.any():
                limit = code.bearing_limit(footprint.area, footprint.area * spread**2)
                node = names[layout.attachments[own[int(forces.argmax())]].node]
                demand = 1000 * forces.sum() / footprint.area
                checks.append(
                    Check(
                        node,
                        plate,
                        "bearing",
                        limit.clause,
                        combination,
                        demand,
                        limit.stress,
                        basis=basis,
                        force=forces.sum(),
                    )
                )
    return checks


def spread_ratio(problem: Problem, plate: str) -> float:
    """How many times a plate's sides its distribution area can be, at most 3.

    That area is similar to the plate and centred behind it, as deep as it is wider. It lies in the concrete and
    leaves each neighbouring plate on the same face the same ratio.
    """
    footprint = problem.footprints[plate]
    lateral, ratio = footprint.lateral_axes, 3.0
    for name, other in problem.footprints.items():
        if name != plate and other.inward @ footprint.inward > 0.99:
            extents = np.abs(footprint.axes @ other.axes.T) @ other.size + footprint.size
            apart = (2 * np.abs(footprint.local(other.centre))[lateral] / extents[lateral]).max()
            ratio = min(ratio, max(float(apart), 1.0))
    corners = lattice(*[np.array([-0.5, 0.5])] * 3) * footprint.size @ footprint.axes
    rays = corners + footprint.size.max() * footprint.inward  # each corner's path for one more in the ratio
    boundary = problem.region.boundary
    planes = boundary.outer_planes
    approach, room = (
        rays @ boundary.normals[planes].T,
        boundary.offsets[planes] - (footprint.centre + corners) @ boundary.normals[planes].T,
    )
    ratio = min(
        ratio, 1 + float((np.maximum(room, 0) / np.maximum(approach, 1e-9))[approach > 1e-9].min(initial=np.inf))
    )
    while ratio > 1.05 and not boundary.is_outer.all():
        frustum = Convex(footprint.centre + np.vstack([corners, corners + (ratio - 1) * rays]))
        if frustum.protrusion(boundary) <= TOUCHING:
            break
        ratio = 1 + 0.6 * (ratio - 1)
    return ratio if ratio > 1.05 else 1.0
