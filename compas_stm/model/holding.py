"""Whether the supports can hold the member, as a rigid body, in every combination."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy.optimize import nnls

from compas_stm.arrays import Array
from compas_stm.errors import InputError
from compas_stm.model.record import require

if TYPE_CHECKING:
    from compas_stm.model.problem import Problem


def require_held(problem: Problem) -> None:
    resisted = np.concatenate([problem.support_wrenches(support) for support in problem.supports])
    pulls = [
        problem.wrench(problem.footprints[s.name].centre, -problem.footprints[s.name].inward)
        for s in problem.supports
        if s.compression_only
    ]
    either_way = np.concatenate([resisted, -resisted, np.zeros((1, 6))])
    allowed = np.array([row for row in either_way if not any(np.allclose(row, pull, atol=1e-9) for pull in pulls)])
    for combination, wrench in zip(problem.situations, problem.known_wrenches / problem.load_scale):
        left = _unresisted(either_way, wrench)
        if np.abs(left).max() > 1e-7:
            slide = _unresisted(either_way[:, :3], wrench[:3])
            motion, along = ("slide along", slide) if np.abs(slide).max() > 1e-7 else ("turn about", left[3:])
            stated = any(support.reaction is not None for support in problem.supports)
            raise InputError(
                f"The supports cannot hold combination {combination.name!r}, as the member would {motion} "
                f"{'xyz'[np.abs(along).argmax()]}; "
                + (
                    "correct the stated reactions, or leave one out."
                    if stated
                    else "fix more directions or add a support."
                )
            )
        require(
            not pulls or nnls(allowed.T, -wrench, maxiter=1000)[1] < 1e-7,
            f"The supports cannot hold combination {combination.name!r} without one that takes compression only "
            "having to pull; add weight, or let a support pull.",
        )


def _unresisted(resisted: Array, wrench: Array) -> Array:
    return wrench - resisted.T @ np.linalg.lstsq(resisted.T, wrench, rcond=1e-10)[0]
