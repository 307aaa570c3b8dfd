"""What would make a failing design pass."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from compas_stm.checks import Checks, check_model
from compas_stm.checks.records import BAR_KINDS
from compas_stm.model import Problem
from compas_stm.model.materials import CONCRETE_CLASSES
from compas_stm.zones import ExpandedModel


def cures(problem: Problem, model: ExpandedModel, checks: Checks) -> list[str]:
    """Sentences, each a change that answers some of the failures."""
    failures = [check for check in checks.failures if check.kind not in BAR_KINDS]
    plates: dict[str, float] = {}
    for check in reversed(failures):
        if check.part in problem.footprints:
            plates[check.part] = check.utilisation
    found = []
    for plate, utilisation in plates.items():
        area = problem.footprints[plate].area / 100
        found.append(f"Enlarge the plate {plate!r} from {area:,.0f} to at least {math.ceil(area * utilisation):,} cm².")
    for name in dict.fromkeys(check.subject for check in failures if check.kind == "fit"):
        found.append(f"Move {name} further from the faces, or make its zones smaller.")
    for name in dict.fromkeys(check.subject for check in failures if check.kind == "tie"):
        needed = next(steel.area for steel in checks.steel if steel.subject == name and steel.purpose == "tie")
        found.append(f"Give the tie {name} at least {math.ceil(needed - 1e-6):,} mm² of steel.")
    crushed = [check for check in failures if check.kind not in ("fit", "tie")]
    if not crushed:
        return found
    if higher := _passing_class(problem, model):
        found.append(f"Use concrete {higher}, with which the concrete of this model passes.")
    if problem.dimension == 2:
        thickness = 10 * math.ceil(np.ptp(problem.region.bounds[:, 2]) * crushed[0].utilisation / 10)
        found.append(f"Make the member {thickness} mm thick, and widen its plates and stated zones in proportion.")
    elif any(check.part not in plates for check in crushed):
        found.append("Make the member deeper, which lowers the forces and leaves room for larger zones.")
    if problem.truss is not None and problem.truss.attributes["move"] != "optimise":
        found.append('Set truss.move = "optimise" to let the nodes move and the zones change size.')
    return found


def _passing_class(problem: Problem, model: ExpandedModel) -> str | None:
    for name, fck in CONCRETE_CLASSES.items():
        if fck > problem.materials.fck:
            stronger = replace(problem, materials=replace(problem.materials, fck=fck))
            if all(check.kind in ("fit", "tie") for check in check_model(stronger, model).failures):
                return name
    return None
