"""What kind of node a set of actions makes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_stm.arrays import Array, norm, unit
from compas_stm.zones.faces import FaceLoads

SAME_DIRECTION = 10.0  # degrees: struts this close count as one, and ties this close to a line lie in one direction
SLIGHT_TIE = 0.005  # of the largest force on the zone's faces: a weaker tie does not change the kind of node
COPLANAR = 1e-3


class NodeKind(NamedTuple):
    """A node in one combination.

    Attributes
    ----------
    name
        CCC, CCT, CTT or TTT for a biaxial node; the count of each kind of action, such as 2C2T, for a triaxial one.
    normal
        Of the plane in which a biaxial node's actions lie, along its zone's axes. None if they span no one plane.
    """

    name: str
    tie_directions: int
    triaxial: bool
    normal: Array | None


def node_kinds(loads: FaceLoads) -> list[list[NodeKind]]:
    """By node, then by combination."""
    directions, kinds = unit(loads.forces), []
    zones, combinations = loads.totals.shape[:2]
    acting = directions * (loads.pushes | loads.pulls)[..., None]
    scatter = np.zeros((zones, combinations, 3, 3))
    np.add.at(scatter, loads.nodes, acting[..., None] * acting[..., None, :])
    spreads, principal = np.linalg.eigh(scatter)
    ranks = (spreads > COPLANAR**2).sum(axis=-1)
    near = np.cos(np.radians(SAME_DIRECTION))
    telling = loads.pulls & (norm(loads.forces) > SLIGHT_TIE * loads.pressures.max(axis=2)[loads.nodes])
    for node in range(zones):
        own, row = np.flatnonzero(loads.nodes == node), []
        for c in range(combinations):
            pushes, pulls = directions[own[loads.pushes[own, c]], c], directions[own[telling[own, c]], c]
            between_pulls, rank = pulls @ pulls.T, ranks[node, c]
            lines = _distinct(np.abs(between_pulls) > near)
            if rank == 3:
                counts = ((_distinct(pushes @ pushes.T > near), "C"), (_distinct(between_pulls > near), "T"))
                name = "".join(f"{count}{letter}" for count, letter in counts if count)
            else:
                name = ("CCC", "CCT", "CTT")[min(lines, 2)] if len(pushes) or not lines else "TTT"
            row.append(NodeKind(name, lines, bool(rank == 3), principal[node, c, :, 0] if rank == 2 else None))
        kinds.append(row)
    return kinds


def _distinct(near: Array) -> int:
    """How many groups it takes for all the directions in each to be near one another."""
    groups: list[list[int]] = []
    for i, row in enumerate(near.tolist()):
        group = next((group for group in groups if all(row[j] for j in group)), None)
        if group is None:
            groups.append([i])
        else:
            group.append(i)
    return len(groups)
