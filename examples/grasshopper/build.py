"""Writes the definitions in this folder. Run it after changing a component."""

from __future__ import annotations

import textwrap
from pathlib import Path
from uuid import UUID

from compas_stm.grasshopper.bundles import Bundle, shipped_bundles
from compas_stm.grasshopper.definition import Definition

STM = {name.removeprefix("Stm_"): bundle for name, bundle in shipped_bundles().items()}

SCRIPT = '''\
"""{description}"""

import Grasshopper
import Rhino
from Rhino.Geometry import BoundingBox, LineCurve, Point3d, Polyline, Vector3d


def point(x, y, z=0):
    """From millimetres."""
    scale = Rhino.RhinoMath.UnitScale(Rhino.UnitSystem.Millimeters, Rhino.RhinoDoc.ActiveDoc.ModelUnitSystem)
    return Point3d(x * scale, y * scale, z * scale)


def box(low, high):
    return BoundingBox(point(*low), point(*high)).ToBrep()


def line(start, end):
    return LineCurve(point(*start), point(*end))


def rectangle(x, y, z, a, b):
    outline = Polyline()
    for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)):
        outline.Add(point(x + i * a / 2, y + j * b / 2, z))
    return outline.ToPolylineCurve()


class Geometry(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, {inputs}):
{body}
        return {outputs}
'''


def drawing(
    definition: Definition, sliders: dict[str, tuple[int, int, int]], outputs: str, body: str
) -> dict[str, UUID]:
    """Sliders, and a script in place of the Rhino geometry that a user would draw."""
    description = "Draws the member from the sliders. Any geometry from Rhino or Grasshopper can take its place."
    inputs = [
        {"name": name, "description": "In kN." if "force" in name else "In mm.", "typeHintID": "float"}
        for name in sliders
    ]
    ports = {
        "inputParameters": inputs,
        "outputParameters": [{"name": n, "description": f"The {n}."} for n in outputs.split(", ")],
    }
    code = SCRIPT.format(
        description=description,
        inputs=", ".join(sliders),
        outputs=outputs,
        body=textwrap.indent(textwrap.dedent(body).strip(), " " * 8),
    )
    bundle = Bundle({"name": "Geometry", "nickname": "Geometry", "description": description, "ghpython": ports}, code)
    return definition.component(
        1, bundle, **{name: definition.slider(0, name, *values) for name, values in sliders.items()}
    )


def problem(
    definition: Definition, shape: dict[str, UUID], concrete: str, cover: int, fixed: str, **more: UUID
) -> UUID:
    """From the outputs `concrete`, `supports`, `plate` and `force` of a drawing."""
    plane = {key: more.pop(key) for key in ("thickness", "openings") if key in more}
    region = definition.component(2, STM["Region"], geometry=shape["concrete"], **plane)
    grade, thick = definition.panel(1, concrete, name="concrete"), definition.slider(1, "cover", 20, cover, 80)
    material = definition.component(2, STM["Material"], concrete=grade, cover=thick)
    held = definition.panel(1, fixed, name="fixed", rows=2 + fixed.count("\n"))
    supports = definition.component(2, STM["Support"], plate=shape["supports"], fixed=held, **more)
    load = definition.component(2, STM["Load"], plate=shape["plate"], force=shape["force"])
    wires = {
        "region": region["region"],
        "material": material["material"],
        "supports": supports["support"],
        "loads": load["load"],
    }
    return definition.component(3, STM["Problem"], **wires)["problem"]


def results(definition: Definition, column: int, checked: dict[str, UUID]) -> Definition:
    definition.component(column, STM["Preview"], design=checked["design"])
    definition.panel(column, source=checked["utilisation"], name="utilisation")
    definition.panel(column, source=checked["report"], name="report", rows=18)
    return definition


def nodal_zone() -> Definition:
    definition = Definition("nodal_zone", "A cuboid nodal zone, and the hexagon that a strut cuts from it.")
    ranges = {
        "a": (50, 300, 800),
        "b": (50, 300, 800),
        "c": (50, 200, 800),
        "azimuth": (0, 45, 360),
        "slope": (0, 45, 90),
    }
    ranges |= {"force": (10, 1200, 6000), "ties": (0, 2, 3)}
    sliders = {name: definition.slider(0, name, *values) for name, values in ranges.items()}
    material = definition.component(1, STM["Material"], concrete=definition.panel(0, "C30/37", name="concrete"))
    zone = definition.component(2, STM["NodalZone"], material=material["material"], **sliders)
    for name in ("area", "plane_area", "utilisation"):
        definition.panel(3, source=zone[name], name=name)
    return definition


def pile_cap() -> Definition:
    definition = Definition("pile_cap", "A four-pile cap on sliders. Switch on 'run' to design it; hold Esc to cancel.")
    sliders = {"spacing": (1000, 1500, 3000), "height": (700, 1200, 2000), "pile": (300, 400, 600)}
    sliders |= {"column": (400, 600, 900), "column_force": (1000, 4800, 9000)}
    body = """
        edge = pile / 2 + 250
        side = spacing + 2 * edge
        concrete = box((0, 0, 0), (side, side, height))
        corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
        supports = [rectangle(edge + i * spacing, edge + j * spacing, 0, pile, pile) for i, j in corners]
        plate, force = rectangle(side / 2, side / 2, height, column, column), Vector3d(0, 0, -column_force)
    """
    shape = drawing(definition, sliders, "concrete, supports, plate, force", body)
    cap = problem(definition, shape, "C30/37", 50, "xyz\nyz\nz\nz")
    return results(
        definition, 5, definition.component(4, STM["Design"], problem=cap, run=definition.toggle(3, "run", False))
    )


def corbel() -> Definition:
    definition = Definition(
        "corbel", "A corbel loaded down, outward and sideways, with your own truss. It is checked as you slide."
    )
    sliders = {
        "depth": (800, 1000, 1300),
        "down_force": (500, 1200, 3000),
        "out_force": (0, 200, 600),
        "side_force": (0, 150, 500),
    }
    body = """
        top = 1100 + depth
        concrete = [box((0, 0, 0), (1000, 1200, top + 300)), box((1000, 0, 1100), (1800, 1200, top))]
        supports = rectangle(500, 600, 0, 1000, 1200)
        plate, force = rectangle(1400, 600, top, 400, 500), Vector3d(out_force, side_force, -down_force)
        # The bearing stands on one strut and two ties, and each further node on three members that are held.
        bearing, root = (1400, 600, top - 110), (750, 600, 1180)
        left, right = (130, 150, top - 110), (130, 1050, top - 110)
        foot, foot_left, foot_right = (750, 600, 150), (130, 150, 150), (130, 1050, 150)
        pairs = [(bearing, root), (bearing, left), (bearing, right), (left, right), (left, root), (right, root)]
        pairs += [(left, foot_left), (right, foot_right), (root, foot), (root, foot_left), (root, foot_right)]
        lines = [line(*pair) for pair in [*pairs, (right, foot_left)]]
    """
    shape = drawing(definition, sliders, "concrete, supports, plate, force, lines", body)
    pier = problem(definition, shape, "C35/45", 45, "xyz", clamped=definition.toggle(1, "clamped", True))
    truss = definition.component(4, STM["TrussFromLines"], problem=pier, lines=shape["lines"])
    forces = definition.component(5, STM["Forces"], problem=pier, truss=truss["truss"])
    model = definition.component(6, STM["ExpandedModel"], problem=pier, forces=forces["forces"])
    return results(definition, 8, definition.component(7, STM["Checks"], problem=pier, model=model["model"]))


def deep_beam() -> Definition:
    definition = Definition("deep_beam", "A deep beam with an opening, generated stage by stage. Switch on 'run'.")
    sliders = {
        "length": (6000, 7600, 9000),
        "height": (3500, 4700, 5500),
        "opening": (600, 1500, 1800),
        "down_force": (500, 2000, 3000),
    }
    body = """
        concrete = rectangle(length / 2, height / 2, 0, length, height)
        openings = rectangle(700 + opening / 2, 600 + opening / 2, 0, opening, opening)
        supports = [line((x - 250, 0), (x + 250, 0)) for x in (300, length - 300)]
        plate, force = line((length - 3150, height), (length - 2450, height)), Vector3d(0, -down_force, 0)
    """
    shape = drawing(definition, sliders, "concrete, openings, supports, plate, force", body)
    thickness = definition.slider(1, "thickness", 200, 400, 800)
    wall = problem(definition, shape, "C30/37", 35, "xy\ny", thickness=thickness, openings=shape["openings"])
    run = definition.toggle(3, "run", False)
    layout = definition.component(4, STM["TopologyOptimisation"], problem=wall, run=run)
    truss = definition.component(5, STM["TrussFromDensities"], problem=wall, densities=layout["densities"])
    forces = definition.component(6, STM["ShapeOptimisation"], problem=wall, truss=truss["truss"], run=run)
    model = definition.component(7, STM["ExpandedModel"], problem=wall, forces=forces["forces"], run=run)
    return results(definition, 9, definition.component(8, STM["Checks"], problem=wall, model=model["model"]))


DEFINITIONS = (nodal_zone, pile_cap, corbel, deep_beam)

if __name__ == "__main__":
    for make in DEFINITIONS:
        (Path(__file__).parent / f"{make.__name__}.ghx").write_bytes(make().to_ghx().encode())
