import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import null_space
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from compas_stm import InputError, NodalZone, Strut
from compas_stm.zones.partition import side_by_side

from builders import solid

seeds = st.integers(0, 10**6)


def random_zone(rng, centre=(0, 0, 0)):
    return NodalZone(rng.uniform(50, 500, 3), centre, Rotation.from_rotvec(rng.normal(size=3)).as_matrix()[:2])


@pytest.mark.parametrize(
    ("sides", "direction", "area"),
    [
        ([400, 600, 300], [584, 0, 950], 298_722.57),
        ([100, 100, 100], [1, 1, 1], 17_320.51),
        ([300, 300, 200], [600, 600, 900], 123_693.17),
        ([50, 100, 200], [1, 2, 3], 14_699.37),
    ],
)
def test_reference_areas(sides, direction, area):
    assert NodalZone(sides).section_area(direction) == pytest.approx(area, abs=0.01)


@given(seeds)
def test_the_area_is_the_convex_hulls_and_herons(seed):
    rng = np.random.default_rng(seed)
    zone, direction = random_zone(rng), rng.normal(size=3)
    hull = ConvexHull(np.array(zone.to_box().points) @ null_space([direction]))
    corners, heron = np.array(zone.hexagon(direction).points), 0
    for triangle in (corners[[0, i, i + 1]] for i in range(1, 5)):
        sides = np.linalg.norm(triangle - np.roll(triangle, 1, axis=0), axis=1)
        heron += np.sqrt(sides.sum() / 2 * (sides.sum() / 2 - sides).prod())
    assert zone.section_area(direction) == pytest.approx(hull.volume) == pytest.approx(heron)


def test_the_hexagon_gains_over_the_diagonal_plane_only_in_space():
    zone = NodalZone([300, 300, 200])
    assert zone.diagonal_plane_area([3, 0, 4]) == pytest.approx(zone.section_area([3, 0, 4]))
    assert zone.diagonal_plane_area([1, 1, 2**0.5]) == pytest.approx((300 + 200) * 0.5**0.5 * 300)


@pytest.mark.parametrize(
    ("first", "second", "angle", "eccentricity"),
    [
        ((400, 200), (400, 200), 60, 0),
        ((400, 400), (200, 200), 45, 0),
        ((400, 400), (200, 200), 60, 7.51),
        ((400, 200), (200, 100), 45, 5.63),
    ],
)
def test_reference_eccentricities(first, second, angle, eccentricity):
    end = [1000 * np.cos(np.radians(angle)), 1000 * np.sin(np.radians(angle))]
    assert Strut(NodalZone([*first, 300]), NodalZone([*second, 300], end)).eccentricity == pytest.approx(
        eccentricity, abs=0.005
    )


@given(seeds, st.sampled_from(["corners", "projected"]), st.sampled_from([1, 1.5]))
def test_any_strut_is_a_closed_solid_and_a_projected_one_is_on_its_axis(seed, loft, bulge):
    rng = np.random.default_rng(seed)
    strut = Strut(random_zone(rng), random_zone(rng, [1500, *rng.uniform(-900, 900, 2)]), loft, bulge)
    assert strut.to_mesh().is_closed()
    assert solid(strut.to_mesh()).volume() == pytest.approx(strut.volume)
    assert strut.areas == pytest.approx([zone.section_area(strut.direction) for zone in (strut.start, strut.end)])
    assert loft == "corners" or strut.eccentricity < 1e-4


def test_shapes():
    small, large = NodalZone([200] * 3), NodalZone([400] * 3, [0, 0, 1300])
    assert [Strut(small, large).shape, Strut(small, large, bulge=2).shape] == ["fan", "bottle"]
    prism = Strut(small, NodalZone([200] * 3, [0, 0, 1200]))
    assert (prism.shape, prism.volume) == ("prismatic", pytest.approx(200 * 200 * 1000))


def test_struts_share_a_face_by_their_normal_forces():
    zone, directions = NodalZone([600, 200, 300]), np.array([[-0.6, -0.8, 0], [0.6, -0.8, 0]])
    cuts = side_by_side(np.zeros(2, int), directions, np.array([1000, 500]), np.array([zone.sides]))
    left, right = (Strut(zone, NodalZone([200, 200, 300], 1500 * d), cuts=[c, []]) for d, c in zip(directions, cuts))
    assert [left.areas[0], right.areas[0]] == pytest.approx([300 * (0.8 * a + 0.6 * 200) for a in (400, 200)], rel=1e-5)
    assert ((solid(left.to_mesh()) ^ solid(right.to_mesh())) - solid(zone.to_mesh())).volume() < 1


@pytest.mark.parametrize(
    "make",
    [
        lambda: NodalZone([1, 1, 0]),
        lambda: NodalZone([1, 1, 1]).section_area([0, 0, 0]),
        lambda: Strut(*[NodalZone([1] * 3)] * 2),
    ],
)
def test_degenerate_geometry_is_refused(make):
    with pytest.raises(InputError):
        make()
