"""The exceptions that the library raises on purpose."""

from __future__ import annotations

from collections.abc import Sequence


class StmError(Exception):
    """Base of every error of compas_stm. The message names the cause and the cure."""


class InputError(StmError, ValueError):
    """The problem, or a file that holds it, is wrong."""


class TrussError(StmError):
    """No valid truss was found, or the given one cannot carry its loads.

    Attributes
    ----------
    nodes
        Names of the nodes at fault.
    moves
        The smallest move that cures it, as a vector in mm per node, if one is known.
    """

    def __init__(self, message: str, nodes: Sequence[str] = (), moves: dict[str, list[float]] | None = None) -> None:
        super().__init__(message)
        self.nodes = list(nodes)
        self.moves = moves or {}


class Cancelled(StmError):
    """A progress callback asked a stage to stop."""
