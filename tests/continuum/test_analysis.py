import numpy as np
import pytest

import compas_stm as stm

from builders import deep_beam, example


def test_a_pressed_prism_has_a_uniform_stress():
    problem = stm.Problem(
        stm.BoxRegion([[0, 0, 0, 410, 330, 970]]),
        stm.Materials(30),
        [stm.Support("foot", [205, 165, 0], [410, 330, 0], "z")],
        [stm.Load("P", [205, 165, 970], [410, 330, 0], [0, 0, -1353])],
        generate=stm.GenerateSettings(cell=70),
    )
    assert np.abs(stm.analyse(problem).stresses - np.diag([0, 0, -10])).max() < 1e-4


def test_a_slender_beam_on_three_supports_has_beam_theorys_reactions():
    supports = [stm.Support(f"S{i}", [200 + 8000 * i, 0], [200, 0], "xy"[i > 0 :]) for i in range(3)]
    loads = [stm.Load(f"P{i}", [4200 + 8000 * i, 400], [200, 0], [0, -160]) for i in range(2)]
    region = stm.PlaneRegion([[0, 0], [16400, 0], [16400, 400], [0, 400]], 200)
    reactions = stm.analyse(stm.Problem(region, stm.Materials(30), supports, loads)).reactions
    assert [reactions[s.name][0][1] for s in supports] == pytest.approx([50, 220, 50], rel=0.005)


def test_a_clamped_face_gives_the_force_and_moment_of_statics():
    left, right, both = np.array(stm.analyse(example("tee_joint")).reactions["foot"])
    assert left == pytest.approx([0, 500, 0, 0, 0, -600e3], abs=1)
    assert both == pytest.approx(left + right, abs=1)


def test_self_weight_acts_only_in_its_case():
    reactions = stm.analyse(deep_beam(self_weight="G")).reactions["left"]
    assert [row[1] for row in reactions] == pytest.approx([600, 25 * 3 * 1.8 * 0.3 / 2], rel=1e-5)


def test_the_box_girder_has_its_published_cell_count():
    assert stm.continuum.Grid.from_problem(example("box_girder")).inside.sum() == 118_400


@pytest.mark.parametrize(("cell", "message"), [(0.5, "larger generate.cell"), (5000, "smaller generate.cell")])
def test_a_cell_that_cannot_work_is_refused(cell, message):
    with pytest.raises(stm.InputError, match=message):
        stm.analyse(example("pile_cap", generate__cell=cell))
