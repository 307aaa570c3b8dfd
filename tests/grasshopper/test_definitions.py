import json
import runpy
from pathlib import Path
from xml.etree import ElementTree

import pytest
import rhino3dm as r3

import compas_stm as stm

import fake_rhino
from builders import ROOT, designed, example, without_bars
from fake_rhino import run_definition, value

FOLDER = ROOT / "examples" / "grasshopper"
FILES = sorted(FOLDER.glob("*.ghx"))


@pytest.fixture(autouse=True)
def document(monkeypatch):
    return fake_rhino.install(monkeypatch)


def test_the_files_are_those_that_the_components_give_today():
    made = {f"{make.__name__}.ghx": make().to_ghx() for make in runpy.run_path(FOLDER / "build.py")["DEFINITIONS"]}
    assert {path.name: path.read_text(encoding="utf-8") for path in FILES} == made


def test_the_nodal_zone():
    found = run_definition(FOLDER / "nodal_zone.ghx", slope=90)["NodalZone"]
    assert (found["area"], found["utilisation"]) == (pytest.approx([90_000]), pytest.approx([1200 / 90 / 13.2]))


def test_the_pile_cap_in_metres(document):
    document.ModelUnitSystem = r3.UnitSystem.Meters
    assert run_definition(FOLDER / "pile_cap.ghx")["Design"]["design"] == [None]
    (design,) = run_definition(FOLDER / "pile_cap.ghx", run=True)["Design"]["design"]
    assert design.forces.tension_sum == pytest.approx(designed("pile_cap").forces.tension_sum)
    assert design.governing.utilisation == pytest.approx(designed("pile_cap").governing.utilisation)


def test_the_corbel():
    found = run_definition(FOLDER / "corbel.ghx")
    truss = stm.Truss.from_lines(
        [[(p.X, p.Y, p.Z) for p in (c.PointAtStart, c.PointAtEnd)] for c in found["Geometry"]["lines"]]
    )
    problem = stm.Problem(
        stm.BoxRegion([[0, 0, 0, 1000, 1200, 2400], [1000, 0, 1100, 1800, 1200, 2100]]),
        stm.Materials(35, cover=45),
        [stm.Support("foot", [500, 600, 0], [1000, 1200, 0], "xyz", clamped=True)],
        [stm.Load("P", [1400, 600, 2100], [400, 500, 0], [200, 150, -1200])],
        truss=truss,
    )
    expected = stm.design(without_bars(problem))
    assert found["Forces"]["axial"] == pytest.approx(expected.forces.table.ravel())
    assert (found["Checks"]["passes"], found["Checks"]["utilisation"]) == (
        [True],
        pytest.approx([expected.governing.utilisation]),
    )


def test_the_deep_beam():
    found, problem = run_definition(FOLDER / "deep_beam.ghx", run=True), example("transfer_wall")
    forces = stm.optimise_shape(problem, stm.extract_truss(problem, stm.optimise_topology(problem)))
    assert found["ShapeOptimisation"]["forces"][0].tension_sum == pytest.approx(forces.tension_sum)
    assert found["Checks"]["passes"] == [True]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_no_objects_overlap_and_wires_run_to_the_right(path):
    boxes, sources = [], {}
    for container in ElementTree.parse(path).iterfind(".//chunk[@name='Container']"):
        x, y, w, h = (
            float(part.text) for part in container.find("chunks/chunk[@name='Attributes']/items/item[@name='Bounds']")
        )
        assert all(x >= b[2] or x + w <= b[0] or y >= b[3] or y + h <= b[1] for b in boxes)
        assert all(sources[item.text] < x for item in container.iterfind(".//item[@name='Source']"))
        boxes.append((x, y, x + w, y + h))
        sources |= {item.text: x for item in container.iterfind(".//item[@name='InstanceGuid']")}


def structure(chunk, path=""):
    """For each kind of chunk, the items of each one of that kind."""
    path += "/" + (value(chunk, "GUID")[:8] if chunk.get("name") == "Object" else chunk.get("name"))
    for holder in chunk.findall("items") + chunk.findall("chunks"):
        assert int(holder.get("count")) == len(holder)
    yield (
        path,
        {
            f"{i.get('name')} {i.get('type_name')} {i.get('type_code')} {'/'.join(c.tag for c in i)}".strip()
            for i in chunk.iterfind("items/item")
        },
    )
    for child in chunk.iterfind("chunks/chunk"):
        yield from structure(child, path)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_chunks_are_those_that_rhino_8_saves(path):
    """The reference lists the names and types in the definitions of compas_fab's manual, as Rhino 8 saved them."""
    real = json.loads((Path(__file__).parent / "rhino8_chunks.json").read_text())
    for kind, items in structure(ElementTree.parse(path).getroot()):
        without_icon = {item for item in real[kind]["always"] if not item.startswith("IconOverride")}
        # Those files wire only components, but a wire is the same item on whatever has a count of them.
        wire = ["Source gh_guid 9"] if "SourceCount gh_int32 3" in real[kind]["always"] else []
        assert without_icon <= items <= {*real[kind]["always"], *real[kind]["sometimes"], *wire}, kind
