import manifold3d
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from compas_stm import NodalZone
from compas_stm.geometry.clearance import Cuboids, face_gaps, mutual_gaps
from compas_stm.geometry.convex import Convex

from builders import example, solid

seeds = st.integers(0, 10**6)


@pytest.mark.parametrize("seed", [162, 197, 232])
def test_points_that_all_but_coincide_have_a_hull(seed):
    points = np.repeat([[x, y, z] for x in (0, 100, 200) for y in (900, 1000) for z in (0, 50.0)], 12, axis=0)
    points += np.random.default_rng(seed).normal(size=points.shape) * 10.0 ** np.array([-6, -12, -6])
    assert Convex(points).volume == pytest.approx(1e6)


def hull(cuboids, nodes):
    return np.concatenate([NodalZone(cuboids.sides[n], cuboids.points[n]).corners for n in nodes])


@given(seeds)
def test_a_members_gap_has_the_sign_of_shapelys_clearance(seed):
    region = example("dapped_beam").region
    points = np.random.default_rng(seed).uniform([0, 0, 0], [6400, 3000, 0], (60, 3))
    points = points[region.contains(points)]
    points = points[shapely.distance(shapely.points(points[:, :2]), region.polygon.boundary) > 60]
    bodies = np.column_stack([np.arange(len(points) - 1), np.arange(1, len(points))])
    gaps = face_gaps(region.boundary, Cuboids.spheres(points, 60), bodies, 0.0, plane=True).least(len(bodies))
    distances = shapely.distance(shapely.linestrings(points[bodies][..., :2]), region.polygon.boundary)
    assert ((gaps < 0) == (distances < 60)).all()


@given(seeds)
def test_bodies_with_a_gap_do_not_meet_and_overlaps_have_manifolds_volume(seed):
    rng = np.random.default_rng(seed)
    cuboids = Cuboids(rng.uniform(0, 900, (4, 3)), np.tile(np.eye(3), (4, 1, 1)), rng.uniform(50, 400, (4, 3)))
    a, b = hull(cuboids, (0, 1)), hull(cuboids, (2, 3))
    volume = (manifold3d.Manifold.hull_points(a) ^ manifold3d.Manifold.hull_points(b)).volume()
    common = Convex(a).common_points(Convex(b))
    assert (0 if common is None else Convex(common).volume) == pytest.approx(volume, rel=1e-5, abs=50)
    assert volume < 1 or mutual_gaps(cuboids, np.array([[0, 1]]), np.array([[2, 3]])).gap.min() < 0


@given(seeds)
def test_a_solid_protrudes_exactly_when_manifold_finds_a_part_outside(seed):
    region, rng = example("bridge_corbel").region, np.random.default_rng(seed)
    points = np.array(
        [rng.uniform([100, 300, 300], [900, 900, 2700]), rng.uniform([1000, 300, 1200], [1700, 900, 2000])]
    )
    corners = hull(Cuboids(points, np.tile(np.eye(3), (2, 1, 1)), rng.uniform(50, 300, (2, 3))), (0, 1))
    outside = (manifold3d.Manifold.hull_points(corners) - solid(region.to_mesh())).volume()
    assert (Convex(corners).protrusion(region.boundary) > 0.05) == (outside > 1)


@pytest.mark.parametrize("kind", ["face", "mutual"])
def test_the_slopes_of_gaps_match_finite_differences(kind):
    region, rng = example("bridge_corbel").region, np.random.default_rng(3)
    points = np.array([[500, 500, 500], [1300, 700, 1700], [300, 200, 1500], [800, 1000, 1600.0], [800, 220, 1520]])
    sides = rng.uniform(80, 200, (5, 3))

    def gaps(points, sides):
        cuboids = Cuboids(points, np.tile(np.eye(3), (5, 1, 1)), sides)
        if kind == "face":
            return cuboids, face_gaps(region.boundary, cuboids, np.array([[0, 1], [1, 1]]), 1e4)
        return cuboids, mutual_gaps(cuboids, np.array([[0, 1], [2, 2]]), np.array([[2, 3], [4, 4]]))

    (cuboids, before), (move, growth) = gaps(points, sides), 1e-3 * rng.normal(size=(2, 5, 3))
    slope = (before.by_position() * move[before.nodes] + before.by_side(cuboids) * growth[before.nodes]).sum(
        axis=(1, 2)
    )
    after = gaps(points + move, sides + growth)[1]
    for owner in (0, 1):
        row = np.where(before.owner == owner, before.gap, np.inf).argmin()
        assert after.least(2)[owner] - before.gap[row] == pytest.approx(slope[row], rel=1e-3, abs=1e-7)
