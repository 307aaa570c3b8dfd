"""What every part of the detailing works with and adds to."""

from __future__ import annotations

from dataclasses import dataclass, field

from compas_stm.checks import Check
from compas_stm.codes import design_code
from compas_stm.model import Problem
from compas_stm.reinforcement.cage import Cage
from compas_stm.reinforcement.concrete import Concrete
from compas_stm.reinforcement.records import Bar, BarGroup


@dataclass
class Yard:
    """A member's bars as they are laid.

    Attributes
    ----------
    skin
        In mm inside the cover of the faces that have a mesh, kept free for it.
    stirrup
        In mm, the thickest stirrup that has to pass around the main bars.
    transverse
        The bars against bursting and splitting, which one strut may share with another.
    """

    problem: Problem
    skin: float = 0.0
    stirrup: float = 0.0
    groups: list[BarGroup] = field(default_factory=list)
    transverse: list[Bar] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.code = design_code(self.problem.code, self.problem.materials)
        self.rules, self.settings = self.code.bars, self.problem.reinforcement
        self.concrete, self.cage = Concrete(self.problem), Cage(self.rules)
        self.plane = self.problem.dimension == 2

    @property
    def next_name(self) -> str:
        return f"G{len(self.groups) + 1}"

    @property
    def sizes(self) -> set[float]:
        return {group.diameter for group in self.groups}

    def covers(self, bar: Bar) -> bool:
        line, needed = bar.centre_line, self.rules.cover(bar.diameter) + bar.diameter / 2
        return bool(self.concrete.depths(line[:-1], line[1:], needed).min() >= needed - 0.05)

    def lay(self, group: BarGroup, bars: list[Bar]) -> None:
        self.groups.append(group)
        self.cage.add(bars)

    def check(
        self,
        kind: str,
        subject: str,
        part: str,
        demand: float,
        limit: float,
        basis: str = "",
        unit: str = "mm",
        combination: str | None = None,
    ) -> None:
        combination = combination or self.problem.situations[0].name
        self.checks.append(
            Check(subject, part, kind, self.rules.clauses[kind], combination, demand, max(limit, 0.01), unit, basis)
        )

    def restart(self) -> None:
        self.groups, self.checks, self.not_checked, self.cage = [], [], [], Cage(self.rules)
