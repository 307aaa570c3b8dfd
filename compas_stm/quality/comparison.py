"""Several models of one problem, side by side."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from compas_stm.continuum import analyse
from compas_stm.errors import TrussError
from compas_stm.generation.alternative import Alternative
from compas_stm.generation.methods import generate_trusses
from compas_stm.generation.repair import balance_truss
from compas_stm.model import Problem, Truss
from compas_stm.progress import Progress, report
from compas_stm.quality.indices import rate
from compas_stm.results import Indices


def compare(
    problem: Problem, trusses: Mapping[str, Truss] | None = None, progress: Progress = None
) -> list[tuple[Alternative, Indices | None]]:
    """The problem's own truss, any further `trusses` by name, and the generators' ones, each with its indices."""
    own = {} if problem.truss is None else {"own": problem.truss}
    models = []
    for name, truss in {**own, **(trusses or {})}.items():
        try:
            models.append(Alternative(name, balance_truss(problem, truss)))
        except TrussError as error:
            models.append(Alternative(name, reason=str(error)))
    models += generate_trusses(replace(problem, truss=None, provided=None), progress=progress)
    elastic, rated = analyse(problem), []
    for number, model in enumerate(models):
        report(progress, "Rating", number / len(models))
        rated.append((model, None if model.forces is None else rate(problem, model.forces, elastic)))
    return rated
