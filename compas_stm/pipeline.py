"""The stages in order."""

from __future__ import annotations

from dataclasses import replace

from compas_stm.checks import check_model
from compas_stm.generation.repair import balance_truss
from compas_stm.model import Problem, ProvidedSteel
from compas_stm.model.record import require
from compas_stm.progress import Progress
from compas_stm.results import Design
from compas_stm.sizing import build_zones
from compas_stm.sizing.cures import cures
from compas_stm.sizing.optimum import size_best


def generate(problem: Problem, progress: Progress = None) -> Design:
    """A truss in exact equilibrium: the problem's own, or else a generated one. Nothing is checked.

    Raises
    ------
    TrussError
        If there is no valid truss, with the reason.
    """
    if problem.truss is not None:
        return Design(problem, balance_truss(problem))
    from compas_stm.generation.methods import generate_trusses  # loads kernels that an own truss does without

    alternatives = generate_trusses(problem, progress=progress)
    return Design(problem, alternatives[0].forces, alternatives=alternatives)


def design(problem: Problem, progress: Progress = None) -> Design:
    """A truss with its nodal zones and struts, checked, and the steel that it needs.

    Raises
    ------
    TrussError
        If there is no valid truss. A check that fails raises nothing: see `Design.passes`.
    """
    skeleton = generate(problem, progress)
    trusses = [a.forces for a in skeleton.alternatives if a.forces is not None] or [skeleton.forces]
    if skeleton.truss.attributes["move"] == "optimise":
        model = size_best(problem, trusses, keep_members=problem.truss is not None, progress=progress)
    else:
        model = build_zones(problem, skeleton.forces)
    checks = check_model(problem, model)
    return Design(problem, model.forces, model, checks, cures(problem, model, checks), skeleton.alternatives)


def assess(problem: Problem, provided: ProvidedSteel | None = None) -> Design:
    """Check the problem's own truss with the steel that is there, by default the problem's `provided`.

    The result's `checks.load_factor` is the factor on the loads at which the first check fails, and `governing`
    is that check.
    """
    problem = problem if provided is None else replace(problem, provided=provided)
    require(problem.provided is not None, "The key provided is missing; give the steel in each tie under [provided].")
    return design(problem)
