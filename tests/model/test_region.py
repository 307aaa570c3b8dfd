import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import compas_stm as stm

from builders import example, solid


@given(st.integers(0, 10**6))
def test_a_star_shaped_wall_has_the_area_and_the_inside_that_shapely_finds(seed):
    rng = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 11)[:-1] + rng.uniform(0, 0.5, 10)
    outline = (rng.uniform(600, 3000, 10) * [np.cos(angles), np.sin(angles)]).T.round().tolist()
    opening = [[-200, -100], [200, -100], [0, 250]]
    region, polygon = (
        stm.PlaneRegion(outline[:: rng.choice([-1, 1])], 200, [opening]),
        shapely.Polygon(outline, [opening]),
    )
    points = rng.uniform(-3000, 3000, (300, 3)) * [1, 1, 0]
    assert region.volume == pytest.approx(200 * polygon.area)
    assert region.centroid[:2] == pytest.approx(polygon.centroid.coords[0], abs=1e-6)
    assert (region.contains(points) == shapely.contains_xy(polygon, *points[:, :2].T)).all()
    assert solid(region.to_mesh()).volume() == pytest.approx(region.volume)


def test_boxes_less_voids_make_a_closed_solid():
    region = example("box_girder").region
    assert solid(region.to_mesh()).volume() == pytest.approx(4000 * (3000 * 2000 - 2300 * 1000))
    assert region.contains([[100, 100, 100], [100, 1500, 1000], [100, 1500, 1750], [-1, 100, 100]]).tolist() == [
        1,
        0,
        1,
        0,
    ]


@pytest.mark.parametrize("flipped", [False, True])
def test_a_mesh_is_read_whichever_way_its_normals_point(flipped):
    boxes = example("bridge_corbel").region
    mesh = boxes.to_mesh()
    if flipped:
        mesh.flip_cycles()
    points = np.random.default_rng(0).uniform(-100, 3100, (2000, 3))
    assert (stm.MeshRegion(mesh).contains(points) == boxes.contains(points)).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: stm.PlaneRegion([[0, 0], [9, 9], [9, 0], [0, 9]], 100), "crosses itself"),
        (
            lambda: stm.PlaneRegion([[0, 0], [9, 0], [9, 9], [0, 9]], 100, [[[4, -1], [5, -1], [5, 10], [4, 10]]]),
            "in two",
        ),
        (lambda: stm.PlaneRegion([[0, 0], [9, 0], [9, 9]], -1), "region.thickness"),
        (lambda: stm.BoxRegion([[0, 0, 0, 1, 1, 1], [2, 0, 0, 3, 1, 1]]), "2 pieces"),
        (lambda: stm.BoxRegion([[0, 0, 0, 1, 1, 0]]), "no volume"),
    ],
)
def test_a_shape_that_is_no_member_is_refused(make, message):
    with pytest.raises(stm.InputError, match=message):
        make()
