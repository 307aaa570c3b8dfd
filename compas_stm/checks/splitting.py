"""The tension across a biaxial node from struts that fan out of its plane."""

from __future__ import annotations

import numpy as np

from compas_stm.checks.loaded import LoadedZones
from compas_stm.checks.records import Check, Checks, Splitting, Steel
from compas_stm.zones import ExpandedModel


def fan_tension(force: float, narrow: float, wide: float, length: float) -> float:
    """Each half of a fan leans outward by a quarter of its gain in width, and the wide end has to hold it in."""
    return force * max(wide - narrow, 0.0) / (8 * length)


def splitting_checks(zones: LoadedZones, model: ExpandedModel) -> Checks:
    """Concrete holds it, or else steel: a design asks for that steel, and an assessment checks what is there."""
    problem, layout, members = zones.problem, zones.layout, model.forces.truss.members
    found = Checks([])
    for node, (name, zone) in enumerate(model.zones.items()):
        for combination, code, kind in zip(zones.combinations, zones.codes, zones.kinds[node]):
            if kind.normal is None and (kind.triaxial or problem.dimension == 3):
                continue
            normal = np.eye(3)[2] if kind.normal is None else kind.normal @ layout.axes[node]
            tensions = {}
            for member, strut in model.struts[combination].items():
                if name in members[member]:
                    widths = strut.widths(normal[None])[:, 0]
                    far, near = widths if members[member][1] == name else widths[::-1]
                    tensions[member] = fan_tension(-model.forces.axial[member][combination], far, near, strut.length)
            tension = float(sum(tensions.values()))
            if tension <= 1e-5 * problem.load_scale:
                continue
            stress, limit = 1000 * tension / zone.section_area(normal), code.tensile_limit()
            found.splitting.append(Splitting(name, combination, tension, stress, limit.stress))
            if problem.provided is not None:
                by_web = float(normal**2 @ problem.provided.web) * code.tie_limit().stress
                limit, part = (
                    max(limit, code.tie_limit()._replace(stress=by_web)),
                    max(tensions, key=tensions.__getitem__),
                )
                found.items.append(Check(name, part, "splitting", limit.clause, combination, stress, limit.stress))
            elif stress > limit.stress:
                found.steel.append(
                    Steel(name, "splitting", normal.tolist(), combination, tension, code.tie_limit().stress)
                )
    return found
