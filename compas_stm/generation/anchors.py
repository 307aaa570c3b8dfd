"""The nodes that a generator starts from: those on which the plates and the self-weight act, and spare ones."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from compas_stm.arrays import Array, lattice, norm
from compas_stm.generation.site import Site
from compas_stm.model import Support
from compas_stm.model.problem import SELF_WEIGHT
from compas_stm.statics.attachment import TOLERANCE, Attachment
from compas_stm.statics.layout import Layout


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


def spare_points(site: Site, seed: Layout, count: float) -> Array:
    """Where lines through the plates' nodes and along the faces cross, filled in to about `count` points."""
    problem, region = site.problem, site.problem.region
    dimension, axes, boundary = problem.dimension, problem.axes, region.boundary
    extent = region.volume / (np.ptp(region.bounds[:, 2]) if site.plane else 1)
    spacing = 1.15 * (extent / count) ** (1 / dimension)
    anchors = (seed.points[np.unique(seed.attached_nodes)] - region.centroid) @ axes.T
    while True:
        lines = [np.zeros(1)] * 3
        for k in range(dimension):
            facing = np.abs(boundary.normals @ axes[k]) > 0.999
            faces = (boundary.facets[facing, 0] - site.margin * boundary.normals[facing] - region.centroid) @ axes[k]
            span = (boundary.vertices - region.centroid) @ axes[k]
            lines[k] = _lines(
                np.concatenate([anchors[:, k], faces]), span.min() + site.margin, span.max() - site.margin, spacing
            )
        points = region.centroid + lattice(*lines) @ axes
        points = points[site.holds(points)]
        if len(points) < 1.5 * count or spacing > np.ptp(region.bounds, axis=0).max():
            break
        spacing *= 1.2
    # Corners that the lines miss, as those of sloped faces.
    corners = (boundary.facets - site.margin * boundary.normals[:, None]).reshape(-1, 3) * [1, 1, dimension == 3]
    corners = site.pushed_in(
        0.99 * corners + 0.01 * np.repeat(boundary.facets.mean(axis=1) * [1, 1, dimension == 3], 4, axis=0)
    )
    kept = points[KDTree(seed.points).query(points)[0] > 1]
    for corner in corners[site.holds(corners)][:: max(1, len(corners) // 400)]:
        if norm(np.vstack([seed.points, kept]) - corner).min() > spacing / 3:
            kept = np.vstack([kept, corner])
    return kept


def _lines(fixed: Array, low: float, high: float, spacing: float) -> Array:
    stations = np.sort(np.concatenate([fixed, [low, high]]))
    stations = stations[np.diff(stations, prepend=-np.inf) > 1]
    parts = [
        np.linspace(a, b, max(round((b - a) / spacing), 1), endpoint=False) for a, b in zip(stations, stations[1:])
    ]
    return np.concatenate([*parts, stations[-1:]])
