"""How redundant supports share the load: as the linear analysis of the uncracked member says.

Left free, an optimiser would drop supports, and stand a six-pile cap on its two middle piles.
"""

from __future__ import annotations

from functools import cached_property

import compas
import numpy as np
from scipy.linalg import block_diag, null_space, orth

from compas_stm.arrays import Array, cross
from compas_stm.model import Problem
from compas_stm.statics.actions import Actions

REMEMBERED = 8
_reactions: dict[str, dict[str, Array]] = {}


class ReactionSharing:
    """Measures the part of a difference from the elastic reactions that statics alone leaves open.

    A support's resultant is six numbers: its force, and its moment about its centre divided by the member's size.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._size = problem, problem.region.least_size
        self._centres = np.array([problem.footprints[support.name].centre for support in problem.supports])
        self._clamped = np.array([support.clamped for support in problem.supports])
        to_middle = [np.vstack([problem.wrench(centre, np.eye(3)), np.eye(6)[3:]]).T for centre in self._centres]
        possible = block_diag(
            *[
                orth(np.linalg.solve(shift, np.vstack([problem.support_wrenches(support), np.zeros(6)]).T), rcond=1e-9)
                for shift, support in zip(to_middle, problem.supports)
            ]
        )
        open_part = possible @ null_space(np.hstack(to_middle) @ possible, rcond=1e-9) if possible.size else possible
        used = np.abs(open_part).max(axis=1, initial=0) > 1e-9
        self.projector = (open_part @ open_part.T)[used]
        self.is_moment = (np.arange(len(used)) % 6 >= 3)[used]
        self.redundant = bool(used.any())

    @cached_property
    def targets(self) -> Array:
        """The projected elastic reactions, one column a combination."""
        reactions = np.array(list(_remembered_reactions(self._problem).values()))
        reactions[..., 3:] /= self._size
        return self.projector @ reactions.transpose(0, 2, 1).reshape(6 * len(reactions), -1)

    def support_forces(self) -> dict[str, Array]:
        """The resultant force of each support, one row a combination: by statics alone where that is enough."""
        problem = self._problem
        if self.redundant:
            return {name: rows[:, :3] for name, rows in _remembered_reactions(problem).items()}
        spans = [problem.support_wrenches(support) for support in problem.supports]
        amounts = np.linalg.lstsq(np.vstack([*spans, np.zeros(6)]).T, -problem.known_wrenches.T, rcond=1e-10)[0]
        parts = np.split(amounts, np.cumsum([len(span) for span in spans]))
        return {
            s.name: part.T @ span[:, :3] + problem.known_forces.get(s.name, 0)
            for s, span, part in zip(problem.supports, spans, parts)
        }

    def by_reaction(self, actions: Actions, points: Array) -> Array:
        """The matrix that gives the projected resultants from the unknown reactions."""
        held = np.flatnonzero(actions.supports >= 0)
        resultants = np.zeros((len(self._centres), actions.unknowns, 6))
        wrenches = self._wrenches(actions, points, held, actions.basis[held])
        np.add.at(resultants, (actions.supports[held, None], actions.columns[held]), wrenches)
        return self.projector @ resultants.transpose(0, 2, 1).reshape(-1, actions.unknowns)

    def departures(self, actions: Actions, points: Array, forces: Array) -> Array:
        """How far the attachments' forces are from the elastic reactions: the largest of each row, in kN."""
        if not self.redundant:
            return np.zeros(0)
        held = np.flatnonzero(actions.supports >= 0)
        resultants = np.zeros((len(self._centres), forces.shape[1], 6))
        np.add.at(resultants, actions.supports[held], self._wrenches(actions, points, held, forces[held]))
        projected = self.projector @ resultants.transpose(0, 2, 1).reshape(-1, forces.shape[1])
        return np.abs(projected - self.targets).max(axis=1)

    def by_position(self, actions: Actions, forces: Array) -> tuple[Array, Array]:
        """The nodes on clamped faces, and (rows, combinations, nodes, 3) slopes with respect to their positions."""
        held = np.flatnonzero((actions.supports >= 0) & self._clamped[actions.supports])
        moments = cross(np.eye(3), forces[held][:, :, None]) / self._size
        rows = self.projector.reshape(len(self.projector), -1, 6)[:, actions.supports[held], 3:]
        return actions.nodes[held], np.einsum("ram,acjm->rcaj", rows, moments)

    def _wrenches(self, actions: Actions, points: Array, held: Array, forces: Array) -> Array:
        support = actions.supports[held]
        arms = self._clamped[support, None] * (points[actions.nodes[held]] - self._centres[support]) / self._size
        return np.concatenate([forces, cross(arms[:, None], forces)], axis=2)


def _remembered_reactions(problem: Problem) -> dict[str, Array]:
    """Every stage asks for them, and a slider that moves a node does not change them."""
    from compas_stm.continuum.stresses import elastic_reactions  # loads numba, which determinate supports do without

    inputs = [
        problem.region,
        problem.plates,
        problem.situations,
        problem.self_weight,
        problem.generate.cell,
        problem.materials,
    ]
    key = compas.json_dumps(inputs, minimal=True)
    reactions = _reactions.pop(key, None) or elastic_reactions(problem)
    _reactions[key] = reactions
    for oldest in list(_reactions)[:-REMEMBERED]:
        _reactions.pop(oldest, None)
    return reactions
