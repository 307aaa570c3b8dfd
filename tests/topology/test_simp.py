from itertools import islice

import numpy as np
import pytest
from point_loaded import Case

import compas_stm as stm
from compas_stm.topology.filters import ConeFilter
from compas_stm.topology.simp import Simp

from builders import example


@pytest.mark.parametrize("shape", [(9, 7), (6, 5, 4)])
def test_the_filter_is_the_cone_weighted_mean_and_backward_its_transpose(shape):
    rng = np.random.default_rng(0)
    inside = rng.random(shape) > 0.2
    cells = np.argwhere(inside)
    weights = np.maximum(2.5 - np.linalg.norm(cells[:, None] - cells, axis=2), 0)
    weights /= weights.sum(axis=1, keepdims=True)
    values, cone = (rng.random(shape) * inside).astype(np.float32), ConeFilter(inside, 2.5)
    assert cone(values)[inside] == pytest.approx(weights @ values[inside], rel=1e-5)
    assert cone.backward(values)[inside] == pytest.approx(weights.T @ values[inside], rel=1e-5)


@pytest.mark.parametrize("case", [Case.beam(12, 5), Case.pile_cap(7)])
def test_the_slope_of_compliance_matches_finite_differences(case):
    rng, inside = np.random.default_rng(1), np.ones(case.shape, bool)
    simp = Simp(case.solver(), inside, rng.random(case.shape) > 0.9, 1.5)
    design = rng.uniform(0.3, 0.8, case.shape).astype(np.float32)
    slopes = simp.compliance(simp.densities(design), 1e-8)[1].copy()
    for step in 2e-3 * rng.random((4, *case.shape), np.float32):
        ahead, behind = (simp.compliance(simp.densities(design + sign * step), 1e-8)[0] for sign in (1, -1))
        assert (ahead - behind) / 2 == pytest.approx((slopes * step).sum(), rel=1e-3)


def test_simp_keeps_its_volume_and_ends_where_pymoto_does():
    case, inside = Case.beam(180, 60), np.ones((180, 60), bool)
    *_, (densities, compliance) = islice(Simp(case.solver(), inside, ~inside, 1.5).iterate(0.25), 100)
    assert densities.mean() == pytest.approx(0.25, rel=1e-4)
    assert compliance == pytest.approx(48.90, rel=2e-3)


def test_openings_stay_empty_and_a_callback_can_cancel():
    field = stm.optimise_topology(example("beam_with_opening"))
    assert not field.densities[5:20, 5:20].any()
    with pytest.raises(stm.Cancelled):
        stm.optimise_topology(example("beam_with_opening"), lambda stage, done: done < 0.2)
