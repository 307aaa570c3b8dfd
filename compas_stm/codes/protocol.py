"""What the checks need from a design code."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol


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


class DesignCode(Protocol):
    """A code for given materials in one design situation."""

    def out_of_scope(self) -> str | None:
        """Why the code does not cover the materials, if it does not."""

    def node_limit(self, node: NodeState) -> Limit: ...

    def strut_limit(self, transverse_tension: bool) -> Limit: ...

    def reinforced_strut_limit(self, node: Limit) -> Limit:
        """At a strut's end, if steel carries its bursting force."""

    def bursting_force(self, force: float, width: float, available: float, length: float) -> float: ...

    def bearing_limit(self, loaded: float, spread: float) -> Limit: ...

    def tensile_limit(self) -> Limit: ...

    def tie_limit(self) -> Limit: ...
