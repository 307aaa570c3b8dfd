"""Which nodes of a truss each plate acts on, and with what share of its force."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from compas_stm.arrays import Array, norm
from compas_stm.errors import InputError
from compas_stm.model import Problem, Truss
from compas_stm.model.footprint import Footprint
from compas_stm.model.plates import Plate
from compas_stm.model.problem import SELF_WEIGHT
from compas_stm.model.record import require

TOLERANCE = 0.5  # mm


class Attachment(NamedTuple):
    """A plate, or the self-weight, acting on a node. On a clamped face the share is None: statics decides."""

    plate: str
    node: int
    share: float | None


def attach(problem: Problem, truss: Truss) -> list[Attachment]:
    """The attachments that the nodes state, and for every other plate those that follow from the geometry."""
    names, points = truss.node_names, truss.points
    stated: dict[str, dict[int, float | None]] = {}
    for node, name in enumerate(names):
        for plate, share in (truss.node_attribute(name, "plates") or {}).items():
            known = plate in problem.footprints or plate in problem.load_forces
            require(known, f"truss.plates.{name} names {plate!r}, which is no load or support.")
            stated.setdefault(plate, {})[node] = share

    attachments = []
    for plate in problem.plates:
        behind = _nodes_behind(problem, plate, points)
        for node in stated.get(plate.name, {}).keys() - set(behind.tolist()):
            raise InputError(f"Node {names[node]} is not behind the plate of {plate.label}; correct truss.plates.")
        if getattr(plate, "clamped", False):
            nodes = stated.get(plate.name) or _front_row(problem, plate, points, behind)
            attachments += [Attachment(plate.name, int(node), None) for node in nodes]
        else:
            attachments += _shared(plate.name, stated.get(plate.name) or _plate_shares(problem, plate, points, behind))
    if problem.self_weight:
        level = np.delete(np.eye(3), problem.dimension - 1, axis=0)
        shares = stated.get(SELF_WEIGHT) or dict(enumerate(_tributary(problem.mass_points, points, level)))
        attachments += _shared(SELF_WEIGHT, shares)
    return attachments


def eccentricities(
    problem: Problem, points: Array, attachments: list[Attachment], leans: dict[str, Array] | None = None
) -> dict[str, Array]:
    """How far the nodes of each plate that may rotate are beside its normal, or beside a line that `leans` from it."""
    offsets: dict[str, Array] = {}
    for plate, node, share in attachments:
        if share is not None:
            centre, along = line_of_action(problem, plate)
            offset = points[node] - centre
            offsets[plate] = offsets.get(plate, 0) + share * (
                offset - (along + (leans or {}).get(plate, 0)) * (offset @ along)
            )
    return offsets


def line_of_action(problem: Problem, plate: str) -> tuple[Array, Array]:
    """A point on it and its direction: a plate's normal, or the vertical through the centroid."""
    if plate == SELF_WEIGHT:
        return problem.region.centroid, np.eye(3)[problem.dimension - 1]
    return problem.footprints[plate].centre, problem.footprints[plate].inward


def bearing_footprints(problem: Problem, points: Array, attachments: list[Attachment]) -> dict[str, Footprint]:
    """The plates as their zones see them: shifted to where an inclined force has led their nodes."""
    offsets = eccentricities(problem, points, attachments)
    return {name: replace(f, centre=f.centre + offsets.get(name, 0)) for name, f in problem.footprints.items()}


def _shared(plate: str, shares: dict) -> list[Attachment]:
    total = sum(share or 0.0 for share in shares.values())
    require(abs(total - 1) < 1e-3, f"The shares of {plate!r} in truss.plates sum to {total:g}; make them sum to 1.")
    return [Attachment(plate, node, float(share / total)) for node, share in shares.items() if abs(share or 0) > 1e-12]


def _nodes_behind(problem: Problem, plate: Plate, points: Array) -> Array:
    footprint = problem.footprints[plate.name]
    depth = footprint.depth(points)
    behind = footprint.covers(points) & (depth >= -TOLERANCE) & (depth <= problem.reach(plate.name) + TOLERANCE)
    if not behind.any():
        raise InputError(
            f"No node of the truss lies behind the plate of {plate.label}; "
            f"put one within its outline, at most {problem.reach(plate.name):g} mm deep."
        )
    return np.flatnonzero(behind)


def _front_row(problem: Problem, plate: Plate, points: Array, nodes: Array, spread: float = 1.5) -> Array:
    """The nodes near the face that no other node hides from it."""
    footprint = problem.footprints[plate.name]
    depth, across = footprint.depth(points[nodes]), footprint.local(points[nodes])[:, footprint.lateral_axes]
    hidden = ((norm(across[:, None] - across) <= TOLERANCE) & (depth[:, None] > depth)).any(axis=1)
    return nodes[~hidden & (depth <= spread * (depth.min() + problem.edge_distance + 1))]


def _plate_shares(problem: Problem, plate: Plate, points: Array, behind: Array) -> dict[int, float]:
    if len(behind) == 1:
        return {int(behind[0]): 1.0}
    footprint = problem.footprints[plate.name]
    parts = problem.divisions(plate.name)
    counts = np.where(np.arange(3) < problem.dimension, parts * np.ceil(60 / parts), 1)
    across = footprint.axes[footprint.lateral_axes]
    samples = (footprint.part_centres(counts) - footprint.centre) @ across.T
    for spread in (1.5, np.inf):
        nodes = _front_row(problem, plate, points, behind, spread)
        plan = (points[nodes] - footprint.centre) @ across.T
        shares = _tributary(samples, plan, np.eye(2))
        if norm(shares @ plan) <= TOLERANCE:
            break
    return dict(zip(nodes.tolist(), shares))


def _tributary(samples: Array, points: Array, across: Array) -> Array:
    """Shares by the nearest point, tilted so that their resultant is the samples' along the `across` directions.

    If that takes a negative share, the points cannot carry the resultant, and the shares are left as they were.
    """
    distances = norm(samples[:, None] - points)
    nearest = distances <= distances.min(axis=1, keepdims=True) + 1e-6
    shares = (nearest / nearest.sum(axis=1, keepdims=True)).mean(axis=0)
    arms = (points - shares @ points) @ across.T
    miss = (samples.mean(axis=0) - shares @ points) @ across.T
    inertia = arms.T @ (shares[:, None] * arms) + 1e-9 * np.eye(len(across))
    tilted = shares * (1 + arms @ np.linalg.pinv(inertia, rcond=1e-9) @ miss)
    return np.maximum(tilted, 0) if tilted.min() > -1e-9 else shares
