"""How long a slider waits: forces, zones, struts, their meshes and all checks of a space truss of 50 members."""

from __future__ import annotations

import itertools
import statistics
import time
from dataclasses import replace

import compas_stm as stm


def space_girder(depth: float, panels: int = 4) -> stm.Problem:
    """Two Pratt trusses side by side, each braced to the other."""
    xs = [300 + 1200 * i for i in range(panels + 2)]
    nodes, members = {}, []
    for side, y in (("L", 300), ("R", 1500)):
        nodes |= {f"{side}B{i}": [x, y, 120] for i, x in enumerate(xs)}
        nodes |= {f"{side}T{i}": [xs[i], y + (150 if side == "L" else -150), depth] for i in range(1, panels + 1)}
        members += [(f"{side}B{i}", f"{side}B{i + 1}") for i in range(panels + 1)]
        members += [(f"{side}T{i}", f"{side}T{i + 1}") for i in range(1, panels)]
        members += [(f"{side}B{i}", f"{side}T{i}") for i in range(1, panels + 1)]
        members += [(f"{side}T{i}", f"{side}B{i - 1 if i <= panels // 2 else i + 1}") for i in range(1, panels + 1)]
    members += [(name, "R" + name[1:]) for name in nodes if name[0] == "L"]
    members += [(f"LB{i}", f"RB{i + 1}") for i in range(panels + 1)] + [
        (f"LT{i}", f"RT{i + 1}") for i in range(1, panels)
    ]
    corners = zip(itertools.product((xs[0], xs[-1]), (300, 1500)), ("xyz", "z", "yz", "z"))
    return stm.Problem(
        stm.BoxRegion([[0, 0, 0, xs[-1] + 300, 1800, 1500]]),
        stm.Materials(30),
        [stm.Support(f"S{i}", [x, y, 0], [400, 400, 0], fixed) for i, ((x, y), fixed) in enumerate(corners)],
        [stm.Load(f"P{name}", [*p[:2], 1500], [300, 300, 0], [0, 0, -250]) for name, p in nodes.items() if "T" in name],
        truss=stm.Truss.from_members(nodes, members),
        reinforcement=stm.ReinforcementSettings(detail=False),
    )


def recheck(problem: stm.Problem, depth: float) -> stm.Design:
    """With the top nodes at a new height."""
    truss = problem.truss
    nodes = {
        name: [*point[:2], depth if "T" in name else point[2]] for name, point in zip(truss.node_names, truss.points)
    }
    design = stm.design(replace(problem, truss=stm.Truss.from_members(nodes, truss.members.values())))
    for solid in [*design.model.zones.values(), *design.model.struts["ULS"].values()]:
        solid.to_mesh()
    return design


def main() -> None:
    problem = space_girder(1380)
    design, seconds = recheck(problem, 1380), []
    for depth in range(1350, 1400, 2):
        start = time.perf_counter()
        recheck(problem, depth)
        seconds.append(time.perf_counter() - start)
    print(f"{design}; {len(design.forces.axial)} members, {len(design.checks.items)} checks")
    print(f"median {statistics.median(seconds):.3f} s, slowest {max(seconds):.3f} s")


if __name__ == "__main__":
    main()
