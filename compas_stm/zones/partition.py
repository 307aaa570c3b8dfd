"""Dividing the faces of a zone between the struts that share them, so that the struts leave side by side."""

from __future__ import annotations

import numpy as np

from compas_stm.arrays import Array, dot, unit

ALIGNED = 1e-6  # a smaller cosine does not look at a face

#: A strut keeps the part of its zone where normal . x <= offset, with x from -0.5 to 0.5 along the zone's axes.
Cut = list[float]


def side_by_side(nodes: Array, directions: Array, forces: Array, sides: Array) -> list[list[Cut]]:
    """For each strut's end, a cut against every strut that looks at one of the same faces.

    Parameters
    ----------
    nodes, directions, forces
        Of each end: its zone, the unit vector along which it leaves in that zone's axes, and the force's magnitude.
    """
    looks = np.sign(directions) * (np.abs(directions) > ALIGNED)
    together = nodes[:, None] == nodes
    first, second = np.nonzero(np.triu(together & (looks[:, None] * looks > 0).any(axis=2), 1))
    cuts: list[list[Cut]] = [[] for _ in nodes]
    if not len(first):
        return cuts
    shared = looks[first] * (looks[first] == looks[second])
    # Where two struts part along an axis, the cut is normal to it; else it halves the angle between them.
    parting = (directions[first] - directions[second]) * (shared == 0)
    clearly = np.abs(parting).max(axis=1) > 0.5 * np.abs(directions[first] - directions[second]).max(axis=1)
    normals = np.where(clearly[:, None], parting, directions[first] - directions[second])

    # Every strut on a shared face counts towards the side of the cut that it heads for.
    on_face = together[first][..., None] & (looks == shared[:, None]) & (shared[:, None] != 0)
    normal_forces = on_face * (forces[:, None] * np.abs(directions))
    middle = (directions[first] + directions[second]) / 2
    apart = np.maximum(dot(directions[first] - directions[second], normals), 1e-12)
    ahead = np.clip(0.5 + dot(directions - middle[:, None], normals[:, None]) / apart[:, None], 0, 1)
    shares = (normal_forces * ahead[..., None]).sum(axis=1) / np.maximum(normal_forces.sum(axis=1), 1e-300)

    own = sides[nodes[first]]
    weights = [np.abs(directions[end] * shared) / own for end in (first, second)]
    normals = unit(normals * own)
    offsets = _balancing_offsets(normals, shared, shares, *weights)
    for a, b, normal, offset in zip(first, second, normals, offsets.tolist()):
        cuts[a].append([*(-normal).tolist(), -offset])
        cuts[b].append([*normal.tolist(), offset])
    return cuts


def _balancing_offsets(normals: Array, faces: Array, shares: Array, ahead: Array, behind: Array) -> Array:
    """Where each cut leaves the struts ahead and behind the same fraction of the sections that their shares ask."""
    wide, narrow = (
        pick(np.abs(normals[:, [1, 2, 0]]), np.abs(normals[:, [2, 0, 1]])) for pick in (np.maximum, np.minimum)
    )
    wide, narrow = np.maximum(wide, 1e-7), np.maximum(narrow, 1e-7)
    lowest = normals * faces / 2 - (wide + narrow) / 2
    due_ahead, due_behind = dot(ahead, shares), dot(behind, 1 - shares)
    offsets, step = np.zeros(len(normals)), 0.5
    for _ in range(26):
        # The part of a unit square under a line, as a difference of two smoothed ramps.
        height = np.clip(offsets[:, None] - lowest, 0, wide + narrow)
        under = (_ramp(height, narrow) - _ramp(height - wide, narrow)) / wide
        offsets += np.where(dot(ahead, 1 - under) * due_behind > dot(behind, under) * due_ahead, step, -step)
        step /= 2
    return offsets


def _ramp(height: Array, width: Array) -> Array:
    return np.clip(height, 0, width) ** 2 / (2 * width) + np.maximum(height - width, 0)
