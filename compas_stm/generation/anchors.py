"""The nodes that every generated truss starts from: those on which the plates and the self-weight act."""

from __future__ import annotations

import numpy as np

from compas_stm.arrays import Array, lattice, norm
from compas_stm.generation.site import Site
from compas_stm.model import Support
from compas_stm.model.problem import SELF_WEIGHT
from compas_stm.statics.attachment import TOLERANCE, Attachment


def anchors(site: Site) -> tuple[Array, list[Attachment]]:
    """Points and their attachments. Plates in the same place share a node."""
    problem = site.problem
    points: list[Array] = []
    attachments = []

    def attach(plate: str, point: Array, share: float | None) -> None:
        node = next((i for i, known in enumerate(points) if norm(known - point) < TOLERANCE / 2), len(points))
        points[node : node + 1] = points[node : node + 1] or [point]
        attachments.append(Attachment(plate, node, share))

    for plate in problem.plates:
        if isinstance(plate, Support) and plate.clamped:
            for point in _on_cut_face(site, plate):
                attach(plate.name, point, None)
        else:
            parts = site.behind(plate.name, problem.footprints[plate.name].part_centres(problem.divisions(plate.name)))
            for point in parts:
                attach(plate.name, point, 1 / len(parts))
    if problem.self_weight:
        for point, share in _weight_blocks(site):
            attach(SELF_WEIGHT, point, share)
    return np.array(points), attachments


def _on_cut_face(site: Site, support: Support) -> Array:
    """Its corners and its middle. Those that carry nothing are dropped later, and the others move."""
    footprint = site.problem.footprints[support.name]
    half = np.maximum(footprint.size / 2 - site.margin, 0)
    half[site.problem.dimension :] = 0
    # A long face, such as a flange, gets nodes along its length.
    counts = np.where(half > 0, 2 + np.floor(half / (1.5 * max(half[half > 0].min(initial=site.size), site.short))), 1)
    local = lattice(*[np.linspace(-h, h, int(min(n, 5))) for h, n in zip(half, counts)])
    points = footprint.centre + np.unique(np.vstack([local, np.zeros(3)]).round(6), axis=0) @ footprint.axes
    kept = site.holds(points + site.margin * footprint.inward)
    return site.behind(support.name, points[kept] if kept.any() else footprint.centre[None])


def _weight_blocks(site: Site) -> list[tuple[Array, float]]:
    """The concrete cut into upright blocks about as long as they are high, each weighing on its own vertical."""
    problem, mass = site.problem, site.problem.mass_points
    up = problem.dimension - 1
    local = (mass - problem.region.centroid) @ problem.axes.T
    counts = np.clip(np.round(np.ptp(local, axis=0) / np.ptp(mass[:, up])), 2, 6 if site.plane else 3)
    level = [k for k in range(problem.dimension) if abs(problem.axes[k, up]) < 0.7]
    fractions = (local - local.min(axis=0))[:, level] / (np.ptp(local, axis=0)[level] * (1 + 1e-9))
    block_of = np.unique(np.floor(fractions * counts[level]), axis=0, return_inverse=True)[1].ravel()
    held = site.holds(mass)
    blocks = []
    for block in range(block_of.max() + 1):
        centroid = mass[block_of == block].mean(axis=0)
        # The nearest point on the same vertical that is in the concrete; failing that, the nearest of all.
        vertical = centroid + np.outer(np.linspace(-1, 1, 81) * np.ptp(mass[:, up]), np.eye(3)[up])
        options = vertical[site.holds(vertical)]
        options = options if len(options) else mass[held]
        blocks.append((options[norm(options - centroid).argmin()], float((block_of == block).mean())))
    return blocks
