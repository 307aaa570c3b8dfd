"""Bars are judged from the .3dm file's curves and their user text, with nothing of the product's."""

import itertools
import math
from dataclasses import replace

import manifold3d
import numpy as np
import pytest
import rhino3dm
from random_problems import random_problem
from scipy.spatial import KDTree

import compas_stm as stm

from builders import assert_valid, deep_beam, designed, example, pyramid, solid, triangle

pytestmark = pytest.mark.slow

NAMES = ["pile_cap", "bridge_corbel", "transfer_wall", "crossbeam", "tee_joint"]
PUBLISHED_STRESS = [{"stress": 300, "along": "x"}]


def exported_bars(design, folder):
    stm.save_3dm(design, folder / "bars.3dm")
    model, bars = rhino3dm.File3dm.Read(str(folder / "bars.3dm")), []
    for item in model.Objects:
        if "::Bars::" in model.Layers[item.Attributes.LayerIndex].FullPath:
            line = np.array([[p.X, p.Y, p.Z] for p in item.Geometry.ToPolyline()])
            bars.append((line, float(item.Attributes.GetUserString("diameter").split()[0]), item.Attributes.Name))
    return bars


def assert_cover(design, bars):
    problem, concrete = design.problem, solid(design.problem.region.to_mesh())
    for support in (support for support in problem.supports if support.clamped):
        cut = problem.footprints[support.name]
        concrete += manifold3d.Manifold.hull_points(
            np.vstack([cut.corners + cut.inward, cut.corners - 4000 * cut.inward])
        )
    for line, diameter, group in bars:
        ball = manifold3d.Manifold.sphere(problem.materials.cover + diameter / 2 - 0.5, 16).to_mesh().vert_properties
        for a, b in zip(line, line[1:]):
            assert (manifold3d.Manifold.hull_points(np.vstack([ball + a, ball + b])) - concrete).volume() < 1e-3, group


def assert_spacing(bars):
    """No two bars cut each other. Long parallel legs either touch, as a lap or a set does, or keep their distance."""
    rows = []
    for number, (line, diameter, _) in enumerate(bars):
        for a, b in zip(line, line[1:]):
            length = np.linalg.norm(b - a)
            points = np.linspace(a, b, int(length / 6) + 2)
            rows += [[*point, *(b - a) / length, diameter, number, length > 60] for point in points]
    rows = np.array(rows)
    a, b = (rows[side] for side in KDTree(rows[:, :3]).query_pairs(64, output_type="ndarray").T)
    a, b = a[a[:, 7] != b[:, 7]], b[a[:, 7] != b[:, 7]]
    offsets = a[:, :3] - b[:, :3]
    clear = np.linalg.norm(offsets, axis=1) - (a[:, 6] + b[:, 6]) / 2
    assert clear.min(initial=0) > -0.7
    groups = np.array([group for _, _, group in bars])
    strangers = groups[a[:, 7].astype(int)] != groups[b[:, 7].astype(int)]
    parallel = (np.abs((a[:, 3:6] * b[:, 3:6]).sum(axis=1)) > 0.999) & (a[:, 8] * b[:, 8] > 0)
    links = np.array([len(line) > 20 for line, _, _ in bars])[a[:, 7].astype(int)]
    abreast = np.abs((offsets * a[:, 3:6]).sum(axis=1)) < 3.1
    judged = parallel & abreast & (strangers | (~links & (clear > 1.5)))
    assert (clear[judged] > np.maximum(25, np.maximum(a[:, 6], b[:, 6]))[judged] - 0.7).all()


def assert_tie_areas(design, bars):
    """At sections from zone to zone: the bars that pass along the tie, and their centroid."""
    for name, ends in design.truss.members.items():
        force = max(design.forces.axial[name].values())
        if force > 0.01:
            a, b = (np.array(design.truss.node_coordinates(end)) for end in ends)
            length, group = np.linalg.norm(b - a), next(g for g in design.reinforcement.groups if name in g.subjects)
            direction = (b - a) / length
            margins = [min(np.abs(direction) @ design.model.zones[end].sides / 2, length / 2) for end in ends]
            for station in np.linspace(margins[0], length - margins[1], 9):
                crossings = []
                for line, diameter, _ in (bar for bar in bars if bar[2] == group.name):
                    along, steps = (line - a) @ direction - station, np.diff(line, axis=0)
                    cosines = np.abs(steps @ direction) / np.linalg.norm(steps, axis=1)
                    for k in np.flatnonzero((along[:-1] * along[1:] <= 0) & (cosines > 0.7)):
                        crossings.append(
                            (math.pi * diameter**2 / 4, line[k] + steps[k] * along[k] / (along[k] - along[k + 1]))
                        )
                assert sum(area for area, _ in crossings) >= 1000 * force / (500 / 1.15) - 1e-6, (name, station)


def assert_buildable(design, folder):
    assert design.passes, design.checks.failures
    bars = exported_bars(design, folder)
    assert_cover(design, bars)
    assert_spacing(bars)
    assert_tie_areas(design, bars)


def with_bars(problem, *choices, **settings):
    return stm.design(replace(problem, reinforcement=stm.ReinforcementSettings(ties=list(choices), **settings)))


@pytest.mark.parametrize("name", [*NAMES, "crossbeam_by_hand"])
def test_the_exported_bars_have_their_cover_spacing_and_area(name, tmp_path):
    assert_buildable(designed(name), tmp_path)


def test_the_published_crossbeam_needs_the_published_counts():
    sizes = [{"along": "x", "diameter": 25}, {"along": "y", "diameter": 20}]
    design = stm.design(example("crossbeam_by_hand", tie_groups=PUBLISHED_STRESS, reinforcement__ties=sizes))
    needed = {
        purpose: sorted(g.needed for g in design.reinforcement.groups if g.purpose == purpose)
        for purpose in ("tie", "stirrups")
    }
    assert needed == {"tie": [28], "stirrups": [9, 9, 15, 15, 25, 25]}
    assert design.passes


def test_the_generated_crossbeam_takes_less_steel_than_the_published_arch():
    design = stm.design(example("crossbeam", tie_groups=PUBLISHED_STRESS))
    assert design.passes
    assert design.quantities.structural_volume < 0.139


def test_the_bars_centroid_is_on_the_tie():
    design = with_bars(deep_beam(truss=triangle(move="optimise")), stm.BarChoice(["A-B"], diameter=12, layers=3))
    heights = [
        np.median(bar.points[np.abs(bar.points[:, 1]).argsort()[:2], 1])
        for bar in design.reinforcement.bars
        if bar.ties
    ]
    assert (design.passes, len(set(np.round(heights)))) == (True, 3)
    assert np.mean(heights) == pytest.approx(design.truss.node_coordinates("A")[1], abs=0.1)
    assert any("room for the bars" in note for note in design.forces.notes)


def test_where_bars_do_not_fit_a_truss_further_from_the_faces_is_tried(monkeypatch):
    monkeypatch.setattr("compas_stm.pipeline.MOVES", 0)
    design = stm.design(
        deep_beam(
            truss=None,
            region=stm.PlaneRegion([[0, 0], [3000, 0], [3000, 1400], [0, 1400]], 250),
            supports=[stm.Support("left", [400, 0], [400, 0], "xy"), stm.Support("right", [2600, 0], [400, 0], "y")],
            loads=[stm.Load("P", [1500, 1400], [600, 0], [0, -1800])],
            generate=stm.GenerateSettings(method="layout"),
        )
    )
    assert design.passes
    assert any("keeps 120 mm from the faces" in note for note in design.forces.notes)
    assert design.truss.points[:, 1].min() >= 119.5
    assert design.problem.generate.edge_distance is None


def test_a_half_joint_whose_bracing_would_lose_a_node_still_gets_its_bars():
    design = stm.design(random_problem(36))
    assert_valid(design)
    assert (design.passes, design.reinforcement is None) == (True, False)


def test_a_tie_that_may_not_move_fails_and_says_how_far_it_should():
    design = stm.design(deep_beam(600, truss=triangle(nodes={"A": [300, 36], "B": [2700, 36]})))
    assert "cover" in {check.kind for check in design.checks.failures}
    assert any("Move M1" in cure for cure in design.cures)


def test_too_few_bars_fail():
    design = with_bars(deep_beam(), stm.BarChoice(["A-B"], diameter=12, count=2))
    check = next(check for check in design.checks.failures if check.kind == "bars")
    assert (check.demand, check.limit) == pytest.approx((1035, 226.2), rel=1e-3)


@pytest.mark.parametrize("choice", [{"anchorage": "bend"}, {"anchorage": "loop"}, {"bundle": 2, "diameter": 12}])
def test_stated_choices_are_built(choice, tmp_path):
    wide = replace(deep_beam().region, thickness=600)
    design = with_bars(deep_beam(700, region=wide), stm.BarChoice(along="x", **choice))
    group = design.reinforcement.groups[0]
    assert group.bundle == choice.get("bundle", 1)
    assert {end.kind for end in group.anchorages} == {choice.get("anchorage", group.anchorages[0].kind)}
    assert_buildable(design, tmp_path)


def test_bars_past_the_stock_length_are_lapped(tmp_path):
    supports = [stm.Support("left", [300, 0], [300, 0], "xy"), stm.Support("right", [6700, 0], [300, 0], "y")]
    wall = deep_beam(
        region=stm.PlaneRegion([[0, 0], [7000, 0], [7000, 3500], [0, 3500]], 500),
        supports=supports,
        loads=[stm.Load("P", [3500, 3500], [400, 0], [0, -1000])],
        truss=triangle(nodes={"B": [6700, 100], "C": [3500, 3400]}),
    )
    design = with_bars(wall, stock_length=4500)
    assert max(bar.length for bar in design.reinforcement.bars) <= 4500
    pieces = [bar for bar in design.reinforcement.bars if bar.group == "G1"]
    laps = [
        min(a.points[:, 0].max(), b.points[:, 0].max()) - max(a.points[:, 0].min(), b.points[:, 0].min())
        for a, b in itertools.combinations(pieces, 2)
        if a.joint == b.joint
    ]
    assert max(laps) > 1.5 * 0.7 * pieces[0].diameter / 4 * 400 / 3.37
    assert_buildable(design, tmp_path)


def test_the_exposure_class_sets_the_cover():
    design = stm.design(deep_beam(materials=stm.Materials(30, cover=20, exposure="xd3")))
    assert design.reinforcement.cover == 55
    assert (
        max(np.abs(bar.points[:, 2]).max() + bar.diameter / 2 for bar in design.reinforcement.bars) <= 150 - 55 + 1e-6
    )


def test_without_bars_they_are_reported_as_not_checked():
    assert any("anchorage" in entry for entry in with_bars(deep_beam(), detail=False).not_checked)
    assert not any("anchorage" in entry for entry in with_bars(deep_beam()).not_checked)


def test_quantities_follow_the_rates():
    design = stm.design(pyramid(rates=stm.Rates(100, 1, 1, 10, 200, 2, 0)))
    quantities, mass = design.quantities, design.reinforcement.mass
    assert (quantities.concrete, quantities.formwork) == pytest.approx((6.912, 2.4 * 2.4 + 4 * 2.4 * 1.2))
    assert (quantities.cost, quantities.co2) == pytest.approx((691.2 + mass + 172.8, 1382.4 + 2 * mass))
