"""A beam as the plain data that `--json` prints."""

from __future__ import annotations

from typing import Any

from compas_stm.beams.beam import Beam
from compas_stm.beams.costs import stirrup_count
from compas_stm.results.summary import FORMAT, check_data


def beam_data(beam: Beam) -> dict[str, Any]:
    problem, checks, (sagging, hogging, shear) = beam.problem, beam.checks, beam.extremes
    stirrups = {"diameter": problem.stirrup, "legs": problem.legs, "spacing": beam.spacing}
    return {
        "format": FORMAT,
        "passes": beam.passes,
        "cost": beam.cost,
        "height": beam.height,
        "width": beam.width,
        **{face: {**bars.__data__, "area": bars.area, "depth": beam.depth(face)} for face, bars in beam.faces.items()},
        "stirrups": stirrups | {"count": int(stirrup_count(problem, beam.spacing))},
        "span": problem.span,
        "ends": problem.ends,
        "udl": problem.udl,
        "points": problem.points,
        "line_load": beam.statics.line,
        "reactions": [reaction / 1e3 for reaction in beam.statics.reactions],
        "end_moments": [moment / 1e6 + 0.0 for moment in beam.statics.end_moments],
        "sagging": sagging / 1e6,
        "hogging": hogging / 1e6,
        "shear": shear / 1e3,
        "costs": beam.costs,
        "steel_mass": beam.steel_mass,
        "co2": beam.co2,
        "governing": check_data(checks.governing),
        "checks": [check_data(check) for check in checks.items],
        "assumptions": beam.assumptions,
        "warnings": checks.warnings,
        "not_checked": checks.not_checked,
        "diagrams": dict(zip(("x", "moment", "shear"), beam.statics.diagrams().T.tolist())),
    }
