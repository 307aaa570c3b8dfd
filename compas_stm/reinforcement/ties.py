"""The ties of a checked model, and the runs in which they share continuous bars."""

from __future__ import annotations

import itertools
from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from compas_stm.arrays import Array, angle_between, cross, norm, unit
from compas_stm.checks import Checks, Steel
from compas_stm.codes.protocol import BarRules
from compas_stm.model import BarChoice, Problem
from compas_stm.zones import ExpandedModel, NodalZone

IN_LINE = 0.02  # degrees
KINK = 50.0  # degrees; at a sharper corner each tie is anchored on its own
_ANY_TIE: dict = {"members": [], "along": "x"}  # so that choices compare by what they fix


@dataclass(eq=False)
class Tie:
    """`good` is its bond condition at each node."""

    steel: Steel
    nodes: tuple[str, ...]
    zones: tuple[NodalZone, ...]
    good: tuple[bool, ...]
    choice: BarChoice

    @property
    def name(self) -> str:
        return self.steel.subject

    @property
    def points(self) -> Array:
        return np.array([zone.centre for zone in self.zones])

    @property
    def direction(self) -> Array:
        return unit(self.points[1] - self.points[0])

    @property
    def length(self) -> float:
        return float(norm(self.points[1] - self.points[0]))

    def entry(self, end: int) -> float:
        """How far before its node it enters the zone, where its anchorage begins."""
        zone = self.zones[end]
        reach = np.min(zone.sides / np.maximum(2 * np.abs(zone.basis @ self.direction), 1e-12))
        return float(min(reach, self.length / 2))

    def reversed(self) -> Tie:
        return replace(self, nodes=self.nodes[::-1], zones=self.zones[::-1], good=self.good[::-1])


#: Ties end to end, each starting where the one before ends.
Run = list[Tie]


def ties_of(problem: Problem, model: ExpandedModel, checks: Checks, rules: BarRules) -> list[Tie]:
    truss, fixed = model.forces.truss, dict[str, dict]()
    for choice in problem.reinforcement.ties:
        for name in truss.select(choice.members, problem.axis(choice.along)):
            fixed.setdefault(name, {}).update({key: v for key, v in asdict(choice).items() if v is not None})
    needs = {steel.subject: steel for steel in sorted(checks.steel, key=lambda s: s.area) if steel.purpose == "tie"}
    ties = []
    for name, nodes in truss.members.items():
        if name in needs:
            zones = tuple(model.zones[node] for node in nodes)
            good = tuple(has_good_bond(problem, rules, np.array(z.centre), needs[name].direction) for z in zones)
            ties.append(Tie(needs[name], nodes, zones, good, BarChoice(**fixed.get(name, {}) | _ANY_TIE)))
    return ties


def has_good_bond(problem: Problem, rules: BarRules, point: Array, direction: ArrayLike) -> bool:
    """The member is taken to be cast as it stands."""
    up = problem.up
    below, above = problem.region.boundary.distances_along(np.array([point, point]), np.array([-up, up]))
    return rules.good_bond(abs(90 - float(angle_between(np.array(direction), up))) + 1e-6, below, above)


def runs_of(ties: list[Tie], sharpest: float = KINK) -> list[Run]:
    """The joints with the least curvature are made first. A run stays in one plane, and has one set of choices."""
    joints = []
    for a, b in itertools.combinations(ties, 2):
        for node in {*a.nodes} & {*b.nodes} if a.choice == b.choice else ():
            arriving, leaving = (_ending_at([tie], node)[0].direction for tie in (a, b))
            angle = round(float(angle_between(arriving, -leaving)), 2)
            joints.append((round(angle / min(a.length, b.length), 5), angle, node, a.name, b.name))
    runs = [[tie] for tie in ties]
    for _, angle, node, *names in sorted(joints):
        pair = [run for run in runs if any(tie.name in names for tie in run)]
        if angle > sharpest or len(pair) < 2:
            continue
        first, second = (_ending_at(run, node) for run in pair)
        if all(run[-1].nodes[1] == node and run[-1].name in names for run in (first, second)):
            joined = first + reversed_run(second)
            if np.linalg.matrix_rank(run_points(joined) - joined[0].points[0], tol=0.2) < 3:
                runs = [run for run in runs if not any(run is old for old in pair)] + [joined]
    return sorted(runs, key=lambda run: (-round(max(tie.steel.area for tie in run)), run[0].name))


def reversed_run(run: Run) -> Run:
    return [tie.reversed() for tie in run[::-1]]


def run_points(run: Run) -> Array:
    return np.array([run[0].points[0], *(tie.points[1] for tie in run)])


def run_normal(run: Run) -> Array | None:
    """Of its plane, unless it is straight."""
    normal = max((cross(run[0].direction, tie.direction) for tie in run), key=lambda vector: float(norm(vector)))
    return unit(normal) if norm(normal) > np.radians(IN_LINE) else None


def _ending_at(run: Run, node: str) -> Run:
    return run if run[-1].nodes[1] == node else reversed_run(run)
