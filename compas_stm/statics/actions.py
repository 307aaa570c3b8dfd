"""Loads and reactions as forces on nodes."""

from __future__ import annotations

import numpy as np

from compas_stm.arrays import Array, unit
from compas_stm.model import Problem
from compas_stm.statics.attachment import Attachment


class Actions:
    """The force of each attachment in each combination, as `known` + the sum of `basis` * reactions[`columns`].

    A support that may rotate has one unknown reaction for each direction that it fixes; a clamped one has those
    for each of its nodes. Unused slots have a zero basis vector.
    """

    def __init__(self, problem: Problem, attachments: list[Attachment]) -> None:
        self.nodes = np.array([attachment.node for attachment in attachments])
        self.known = np.zeros((len(attachments), len(problem.situations), 3))
        self.basis = np.zeros((len(attachments), 3, 3))
        self.columns = np.zeros((len(attachments), 3), int)
        numbers = {support.name: number for number, support in enumerate(problem.supports)}
        self.supports = np.array([numbers.get(attachment.plate, -1) for attachment in attachments])
        unknowns: dict[tuple[str, int, int], int] = {}
        for i, (plate, node, share) in enumerate(attachments):
            if plate in problem.known_forces:
                self.known[i] = share * problem.known_forces[plate]
            for slot, direction in enumerate(problem.supports[numbers[plate]].directions if plate in numbers else ()):
                self.basis[i, slot] = direction * (1.0 if share is None else share)
                self.columns[i, slot] = unknowns.setdefault((plate, node if share is None else -1, slot), len(unknowns))
        self.unknowns = max(len(unknowns), 1)  # unused slots point at the first

    def can_give(self, forces: Array) -> bool:
        """Whether the forces differ from the known ones only along directions that have a reaction."""
        directions, rest = unit(self.basis), forces - self.known
        rest = rest - np.einsum("ack,ask,asj->acj", rest, directions, directions)
        return bool(np.abs(rest).max() <= 1e-8 * np.abs(forces).max())

    def forces(self, reactions: Array) -> Array:
        """(attachments, combinations, 3) from (unknowns, combinations)."""
        return self.known + np.einsum("ask,asc->ack", self.basis, reactions[self.columns])
