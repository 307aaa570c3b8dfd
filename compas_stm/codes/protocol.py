"""What the checks need from a design code."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol


class Limit(NamedTuple):
    """A stress in MPa, the clause that gives it, and the condition that it rests on if it is an increased one."""

    stress: float
    clause: str
    basis: str = ""


@dataclass(frozen=True)
class NodeState:
    """What a node's strength depends on.

    Attributes
    ----------
    tie_directions
        In how many directions ties are anchored.
    least_angle
        In degrees between any strut and any tie, if it has both.
    confinement
        The least compression in MPa along the zone's three axes, known from its forces.
    """

    tie_directions: int
    least_angle: float | None = None
    confinement: float = 0.0


class BarRules(Protocol):
    """Lengths are in mm, forces in kN and stresses in MPa. A bundle goes by its equivalent diameter.

    `cd` is the lesser of the cover and half the clear distance to the next bar; `ab` is the same from the bar's axis.
    """

    #: By the kind of check.
    clauses: ClassVar[dict[str, str]]
    most_bundle: float

    def cover(self, diameter: float = 0.0) -> float: ...

    def clear_spacing(self, diameter: float) -> float: ...

    def equivalent_diameter(self, diameter: float, count: int) -> float: ...

    def good_bond(self, slope: float, above_bottom: float, below_top: float) -> bool: ...

    def anchorage_length(self, diameter: float, stress: float, good: bool, cd: float, bent: bool) -> float: ...

    def lap_length(self, diameter: float, stress: float, good: bool, cd: float, lapped: float = 100.0) -> float: ...

    def least_mandrel(self, diameter: float) -> float: ...

    def mandrel(self, diameter: float, force: float, ab: float) -> float: ...

    def link_tail(self, diameter: float) -> float: ...

    def mesh(self, thickness: float) -> float:
        """In mm²/m on each face, each way."""

    def mesh_spacing(self, thickness: float) -> float: ...


class DesignCode(Protocol):
    """A code for given materials in one design situation."""

    bars: BarRules

    def out_of_scope(self) -> str | None:
        """Why the code does not cover the materials, if it does not."""

    def strengths(self) -> list[str]:
        """How the design strengths come about, as formulas with their numbers."""

    def formula(self, clause: str) -> str:
        """The limit that a clause sets, with its numbers."""

    def node_limit(self, node: NodeState) -> Limit: ...

    def strut_limit(self, transverse_tension: bool) -> Limit: ...

    def reinforced_strut_limit(self, node: Limit) -> Limit:
        """At a strut's end, if steel carries its bursting force."""

    def bursting_force(self, force: float, width: float, available: float, length: float) -> float: ...

    def bearing_limit(self, loaded: float, spread: float) -> Limit: ...

    def tensile_limit(self) -> Limit: ...

    def tie_limit(self) -> Limit: ...
