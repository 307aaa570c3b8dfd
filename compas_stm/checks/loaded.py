"""A layout's zones under their loads, with the strength that the code gives each."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from compas_stm.arrays import Array, angle_between
from compas_stm.codes import design_code
from compas_stm.codes.protocol import Limit, NodeState
from compas_stm.model import Problem
from compas_stm.statics.layout import Layout
from compas_stm.zones.faces import FaceLoads
from compas_stm.zones.kinds import node_kinds


class LoadedZones:
    """Indexed by node, then by combination. Actions are numbered as in `FaceLoads.from_layout`."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout = problem, layout
        self.loads = FaceLoads.from_layout(problem, layout)
        self.kinds = node_kinds(self.loads)
        self.codes = [design_code(problem.code, problem.materials, c.situation) for c in problem.situations]
        self.combinations = [combination.name for combination in problem.situations]

    @cached_property
    def strut_tie_angles(self) -> tuple[Array, Array, Array]:
        """Pairs of actions at one node, a member and a pull; and per combination the angle between their lines.

        The angle is NaN where they are not a strut and a tie.
        """
        loads = self.loads
        is_member = np.arange(len(loads.nodes)) < 2 * len(self.layout.ends)
        meet = (loads.nodes[:, None] == loads.nodes) & is_member[:, None] & (loads.pushes @ loads.pulls.T)
        strut, tie = np.nonzero(meet)
        angles = angle_between(-loads.forces[strut], loads.forces[tie])
        return strut, tie, np.where(loads.pushes[strut] & loads.pulls[tie], angles, np.nan)

    @cached_property
    def limits(self) -> list[list[Limit]]:
        strut, _, angles = self.strut_tie_angles
        least = np.full(self.loads.totals.shape[:2], np.inf)
        np.fmin.at(least, self.loads.nodes[strut], np.minimum(angles, 180 - angles))
        confinement = np.nan_to_num(self.loads.face_stresses(self.layout.sides).min(axis=2))
        return [
            [
                code.node_limit(NodeState(kind.tie_directions, angle if angle < 180 else None, lateral * kind.triaxial))
                for code, kind, angle, lateral in zip(self.codes, kinds, node_angles, laterals)
            ]
            for kinds, node_angles, laterals in zip(self.kinds, least.tolist(), confinement.tolist())
        ]

    @property
    def strengths(self) -> Array:
        """The limits' stresses in MPa."""
        return np.array([[limit.stress for limit in row] for row in self.limits])

    def needed_areas(self) -> Array:
        """(nodes, 3): the area in mm² at which the faces normal to each axis are fully used."""
        return (1000 * self.loads.pressures / self.strengths[..., None]).max(axis=1)
