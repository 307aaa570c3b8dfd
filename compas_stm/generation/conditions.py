"""What a truss must keep to while its nodes move. Each condition adds its rows to a step."""

from __future__ import annotations

from typing import Callable

import numpy as np

from compas_stm.arrays import Array, dot, norm, unit
from compas_stm.generation.site import Site
from compas_stm.generation.step import Step
from compas_stm.statics.attachment import eccentricities, line_of_action
from compas_stm.statics.forces import TOLERANCE
from compas_stm.statics.layout import Layout

Condition = Callable[[Step], None]

GEOMETRY_PENALTY = 3000.0
ALIGNMENT_PENALTY = 100.0
ANGLE_PENALTY = 3.0  # times the lesser force of the pair
ANGLE_RESERVE = 0.3  # degrees


def stay_inside(step: Step) -> None:
    layout = step.layout
    nodes = np.repeat(np.arange(len(layout.points)), 2).reshape(-1, 2)
    step.keep_open(step.site.gaps(layout.points, np.vstack([nodes, layout.ends]), step.reach), GEOMETRY_PENALTY)


def stay_behind_plates(step: Step) -> None:
    """A plate's nodes move only along its line of action, so its resultant stays put; on a cut face they also slide."""
    site, layout, problem = step.site, step.layout, step.site.problem
    offsets = eccentricities(problem, layout.points, layout.attachments, site.leans)
    held = []  # a node, three directions, and the least and most that it may move along each
    for plate, node, share in layout.attachments:
        if share is not None:
            normal = line_of_action(problem, plate)[1]
            sideways = np.eye(3) - np.outer(normal + site.leans.get(plate, 0), normal)
            held.append((node, sideways, -offsets[plate], -offsets[plate]))
        if plate in problem.footprints:
            footprint = problem.footprints[plate]
            local, reach = footprint.local(layout.points[node]), problem.reach(plate)
            if share is None:  # or the truss would stop short of the cut
                reach = min(reach, max(2 * site.margin, 2 * site.short))
            depth = footprint.axes @ footprint.inward * reach
            low, high = np.minimum(depth, 0) - footprint.size / 2, np.maximum(depth, 0) + footprint.size / 2
            held.append((node, footprint.axes, low - local, high - local))
    nodes, directions, low, high = map(np.array, zip(*held))
    rows = step.program.rows(low.shape, low / site.size, high / site.size, GEOMETRY_PENALTY)
    step.program.add(rows[..., None], step.moves[nodes][:, None], directions)


def keep_lengths(step: Step) -> None:
    """No member shrinks to nothing. One that reaches this length is merged away afterwards, if it can be."""
    layout, least = step.layout, step.site.short / 4
    short = np.flatnonzero(layout.lengths < least + 2 * step.reach)
    lengths, directions = layout.lengths[short], unit(layout.spans[short])
    rows = step.program.rows(len(short), low=np.minimum(least - lengths, 0) / step.site.size, penalty=30.0)
    step.program.add(rows[:, None, None], step.moves[layout.ends[short]], directions[:, None] * [[-1], [1]])


def keep_angles(step: Step) -> None:
    """Struts and ties meet at no less than the problem's least angle."""
    site, layout = step.site, step.layout
    least = site.problem.generate.min_angle
    if not least or step.restoring:
        return
    corners, forces = strut_tie_corners(site, layout)
    cosines, slopes = corner_cosines(layout.points, corners)
    near = cosines > np.cos(np.radians(least + 20))
    room = np.cos(np.radians(least + ANGLE_RESERVE)) - cosines[near]
    rows = step.program.rows(len(room), high=room, penalty=ANGLE_PENALTY * np.maximum(forces[near] / site.load, 0.05))
    step.program.add(rows[:, None, None], step.moves[corners[near]], slopes[near] * site.size)


def keep_ties_orthogonal(step: Step) -> None:
    if step.site.orthogonal:
        ties, across = skew_of_ties(step.site, step.layout)
        skew = np.einsum("mkj,mj->mk", across, step.layout.spans[ties]) / step.site.size
        rows = step.program.rows(skew.shape, -skew, -skew, ALIGNMENT_PENALTY)
        for sense, nodes in zip((-1, 1), step.layout.ends[ties].T):
            step.program.add(rows[..., None], step.moves[nodes][:, None], sense * across)


SHAPE_CONDITIONS: tuple[Condition, ...] = (
    stay_inside,
    stay_behind_plates,
    keep_lengths,
    keep_angles,
    keep_ties_orthogonal,
)


def skew_of_ties(site: Site, layout: Layout) -> tuple[Array, Array]:
    """The ties, and for each the member's axes, with the one that it is nearest to set to zero."""
    ties, axes = np.flatnonzero(layout.axial.max(axis=1) > TOLERANCE * site.load), site.problem.axes
    nearest = np.abs(layout.spans[ties] @ axes.T).argmax(axis=1)
    return ties, axes * (1 - np.eye(3)[nearest])[..., None]


def strut_tie_corners(site: Site, layout: Layout) -> tuple[Array, Array]:
    """Each node where a strut meets a tie, with their far nodes; and the lesser force of the two."""
    nodes, far, forces = layout.ends.ravel(), layout.ends[:, ::-1].ravel(), np.repeat(layout.axial, 2, axis=0)
    strut, tie = np.nonzero(nodes[:, None] == nodes)
    lesser = np.minimum(-forces[strut], forces[tie]).max(axis=1)
    meet = lesser > TOLERANCE * site.load
    return np.column_stack([nodes[strut], far[strut], far[tie]])[meet], lesser[meet]


def corner_cosines(points: Array, corners: Array) -> tuple[Array, Array]:
    """The cosine of the angle at each corner's first node, and its (corners, 3 nodes, 3) slopes."""
    arms = points[corners[:, 1:]] - points[corners[:, :1]]
    directions = unit(arms)
    cosines = dot(directions[:, 0], directions[:, 1])
    slopes = (directions[:, ::-1] - cosines[:, None, None] * directions) / norm(arms)[..., None]
    return cosines, np.concatenate([-slopes.sum(axis=1, keepdims=True), slopes], axis=1)


def angle_shortfall(site: Site, layout: Layout) -> float:
    """Degrees by which the sharpest angle between a strut and a tie is under the least."""
    cosines = corner_cosines(layout.points, strut_tie_corners(site, layout)[0])[0]
    return max(0.0, site.problem.generate.min_angle - float(np.degrees(np.arccos(min(cosines.max(initial=-1), 1)))))
