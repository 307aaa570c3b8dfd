"""Loads, supports and their combinations."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from compas_stm.arrays import Array, unit
from compas_stm.model.record import Record, numbers, orthonormal_axes, require, require_choice, require_within

SITUATIONS = ("persistent", "accidental")


class Plate(Record):
    """A rectangle on the concrete's surface through which a force acts.

    Attributes
    ----------
    at
        Its centre, in mm.
    size
        Its extent along each axis, 0 along the normal. A plane member may add a width across it.
    axes
        The directions of its own x and y, for a sloped or turned plate. `size` and `fixed` follow them.
    """

    name: str
    at: list[float]
    size: list[float]
    axes: list[list[float]] | None

    @property
    def label(self) -> str:
        return f"{type(self).__name__.lower()} {self.name!r}"

    @property
    def basis(self) -> Array:
        """Its three axes, one a row."""
        return np.eye(3) if self.axes is None else np.array(self.axes)

    def __post_init__(self) -> None:
        self.at = numbers(f"'at' of {self.label}", self.at, 2, 3)
        self.size = numbers(f"'size' of {self.label}", self.size, 2, 3)
        require(
            min(self.size) == 0 and self.size.count(0) == 1,
            f"'size' of {self.label} is {self.size}, but must be 0 along the plate's normal and positive otherwise.",
        )
        if self.axes is not None:
            self.axes = orthonormal_axes(f"'axes' of {self.label}", self.axes)


@dataclass
class Support(Plate):
    """A bearing that may rotate, or a clamped cut face on which reactions act anywhere.

    Attributes
    ----------
    fixed
        The axes along which it holds the concrete, such as "xy".
    stiffness
        Along its normal, in kN/mm, for the linear analysis. By default it is rigid.
    reaction
        The force in kN with which it presses on the concrete, where that is known: one, or one for each combination.
    compression_only
        It lifts off rather than pull.
    """

    name: str = field()
    at: list[float]
    size: list[float]
    fixed: str
    clamped: bool = False
    axes: list[list[float]] | None = None
    stiffness: float | None = None
    reaction: float | dict[str, float] | None = None
    compression_only: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require(
            self.fixed and set(self.fixed.lower()) <= set("xyz"),
            f"'fixed' of {self.label} is {self.fixed!r}, but must be letters from 'xyz'.",
        )
        self.fixed = "".join(sorted(set(self.fixed.lower())))
        require_within(f"'stiffness' of {self.label}", self.stiffness, 1e-3)
        for value in self.reaction.values() if isinstance(self.reaction, dict) else [self.reaction]:
            require_within(f"'reaction' of {self.label}", value, 0 if self.compression_only else -1e12)
        if self.stiffness is not None or self.reaction is not None or self.compression_only:
            require(
                not self.clamped and self.normal_letter in self.fixed,
                f"stiffness, reaction and compression_only act along the normal of {self.label}; "
                f"fix {self.normal_letter!r} and do not clamp it.",
            )

    @property
    def normal_letter(self) -> str:
        return "xyz"[self.size.index(0)]

    @property
    def directions(self) -> Array:
        """The directions of its unknown reactions, one a row."""
        stated = "" if self.reaction is None else self.normal_letter
        return self.basis[["xyz".index(letter) for letter in self.fixed if letter != stated]]


@dataclass
class Load(Plate):
    """A force spread evenly over a plate.

    Attributes
    ----------
    force
        The resultant in kN, along the world's axes.
    divisions
        Into how many equal parts it is cut along each axis, each on a node of its own.
    """

    name: str = field()
    at: list[float]
    size: list[float]
    force: list[float]
    case: str = "ULS"
    divisions: list[int] | None = None
    axes: list[list[float]] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.force = numbers(f"'force' of {self.label}", self.force, 2, 3)
        if self.divisions is not None:
            key = f"'divisions' of {self.label}"
            counts = numbers(key, self.divisions, 2, 3)
            require(all(n >= 1 and n == int(n) for n in counts), f"{key} must be whole numbers from 1 up.")
            require(np.prod(counts) <= 100, f"{key} gives more than 100 parts; use fewer.")
            self.divisions = [int(n) for n in counts]

    @classmethod
    def from_tendon(
        cls, name: str, start: list[float], end: list[float], size: list[float], force: float, case: str = "ULS"
    ) -> list[Load]:
        """Prestress: the two anchor forces of a straight tendon with `force` kN, on plates of one size."""
        require_within(f"'force' of tendon {name!r}", force, 0)
        ends = [numbers(f"Each end of tendon {name!r}", point, 2, 3) for point in (start, end)]
        require(len(start) == len(end) and ends[0] != ends[1], f"Tendon {name!r} needs two different ends.")
        pull = force * unit(np.subtract(ends[1], ends[0]))
        return [
            cls(f"{name} start", start, size, pull.tolist(), case),
            cls(f"{name} end", end, size, (-pull).tolist(), case),
        ]


@dataclass
class Combination(Record):
    """Load cases that act together, each with its factor, in a persistent or an accidental design situation.

    `weight` is its say in the topology optimisation. The truss carries every combination in full, whatever its weight.
    """

    name: str = field()
    factors: dict[str, float]
    situation: str = "persistent"
    weight: float = 1.0

    def __post_init__(self) -> None:
        require_choice(f"'situation' of combination {self.name!r}", self.situation, SITUATIONS)
        require_within(f"'weight' of combination {self.name!r}", self.weight, 1e-6)
        for case, factor in self.factors.items():
            require_within(f"The factor on {case!r} in combination {self.name!r}", factor, -1e3, 1e3)
