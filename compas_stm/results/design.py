"""Everything that was found for one problem."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar

from compas_stm.checks import Check, Checks
from compas_stm.model import Problem, Truss
from compas_stm.model.record import Record
from compas_stm.statics.forces import Forces
from compas_stm.zones import ExpandedModel


@dataclass(eq=False)
class Design(Record):
    """A truss in equilibrium and, unless it was only generated, its zones, struts and checks.

    Attributes
    ----------
    cures
        If it fails, changes that would make it pass.
    """

    FORMAT: ClassVar[int] = 1

    problem: Problem
    forces: Forces
    model: ExpandedModel | None = None
    checks: Checks | None = None
    cures: list[str] = field(default_factory=list)
    alternatives: list = field(default_factory=list)

    @property
    def truss(self) -> Truss:
        return self.forces.truss

    @property
    def passes(self) -> bool:
        """Whether it was checked, and every check passes."""
        return self.checks is not None and self.checks.passes

    @property
    def governing(self) -> Check | None:
        return None if self.checks is None else self.checks.governing

    @property
    def warnings(self) -> list[str]:
        return [*self.forces.warnings, *(self.checks.warnings if self.checks else [])]

    @property
    def not_checked(self) -> list[str]:
        return (
            self.checks.not_checked if self.checks else ["Every stress: the truss is only shown to be in equilibrium"]
        )

    @property
    def tie_volume(self) -> float | None:
        """The steel in m³ that the ties need between their nodes."""
        if self.checks is None:
            return None
        ties = [steel for steel in self.checks.steel if steel.purpose == "tie"]
        return sum(tie.area * self.truss.edge_length(self.truss.members[tie.subject]) for tie in ties) / 1e9

    def __str__(self) -> str:
        check = self.governing
        if check is None:
            return f"{self.problem.name}: a truss of {len(self.forces.axial)} members, not checked"
        verdict = "passes" if self.passes else "FAILS"
        return f"{self.problem.name}: {verdict}, utilisation {check.utilisation:.2f} at {check.title}"
