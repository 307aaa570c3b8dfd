"""What the parts of a beam weigh and cost, on numbers or arrays."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from compas_stm.beams.problem import BeamProblem
from compas_stm.model.materials import STEEL_DENSITY


def concrete_volume(problem: BeamProblem, height: Any, width: Any) -> Any:
    return height * width * problem.span / 1e9


def formwork_area(problem: BeamProblem, height: Any, width: Any) -> Any:
    return (2 * height + width) * problem.span / 1e6


def bar_mass(problem: BeamProblem, area: Any) -> Any:
    return STEEL_DENSITY * area * problem.span / 1e9


def stirrup_count(problem: BeamProblem, spacing: Any) -> Any:
    return np.round(problem.span / spacing)


def stirrup_mass(problem: BeamProblem, height: Any, width: Any, spacing: Any) -> Any:
    length = problem.legs * (height - 2 * problem.cover) + 2 * (width - 2 * problem.cover)
    return STEEL_DENSITY * stirrup_count(problem, spacing) * length * math.pi * problem.stirrup**2 / 4e9


def costs(problem: BeamProblem, height: Any, width: Any, area: Any, spacing: Any) -> dict[str, Any]:
    """By part, with `area` mm² of main bars along the whole span."""
    rates = problem.rates
    return {
        "concrete": rates.concrete_cost(problem.materials.fck) * concrete_volume(problem, height, width),
        "formwork": rates.formwork * formwork_area(problem, height, width),
        "bars": rates.bars * bar_mass(problem, area),
        "stirrups": rates.stirrups * stirrup_mass(problem, height, width, spacing),
    }
