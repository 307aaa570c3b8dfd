import pytest

import compas_stm as stm
from compas_stm.files.overrides import parse_override

from builders import example

WALL = stm.example_path("transfer_wall").read_text()


def load(tmp_path, text):
    path = tmp_path / "wall.toml"
    path.write_text(text, encoding="utf-8")
    return stm.load_problem(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("thickness = 400\n", "", "region.thickness is missing"),
        ("force = [0, -2000]", "", "loads.P.force is missing"),
        ('concrete = "C30/37"', "", "materials.concrete is missing"),
        ("format = 1", "", "format is missing"),
        ("format = 1", "format = 7", "upgrade"),
        ("thickness", "thicknes", "did you mean thickness"),
        ('fixed = "y"', 'fixed = "up"', "'fixed' of support 'B'"),
        ("cover = 35", "cover = true", "materials.cover"),
        ("cover = 35", "cover = nan", "materials.cover"),
        ("C30/37", "C31/37", "no class"),
        ("size = [700, 0]", "size = [700, 10]", "0 along the plate's normal"),
        ("[region]", "[region", "not valid TOML"),
        ("[region]", "[code]\ngamma_c = 0.5\n[region]", "code.gamma_c"),
    ],
)
def test_a_fault_is_named_with_its_file_and_key(tmp_path, old, new, message):
    with pytest.raises(stm.InputError, match=f"wall.toml: .*{message}"):
        load(tmp_path, WALL.replace(old, new))


def test_overrides_reach_tables_lists_and_alternatives():
    texts = [
        "loads.P.force=[0, -50]",
        "supports[1].size.0=300",
        "materials.fck=42",
        "generate.method=simp",
        "name=Wall 2",
    ]
    problem = stm.load_problem(stm.example_path("transfer_wall"), dict(map(parse_override, texts)))
    assert (problem.loads[0].force, problem.supports[1].size, problem.materials.fck) == ([0, -50], [300, 0], 42)
    assert (problem.generate.method, problem.name) == ("simp", "Wall 2")


@pytest.mark.parametrize("key", ["loads__Q__force", "loads__7__force", "name__first", "generate__cel"])
def test_an_override_of_nothing_is_refused(key):
    with pytest.raises(stm.InputError):
        example("transfer_wall", **{key: 1})
