"""COMPAS scene objects, so that `scene.add(design)` works in Rhino, Grasshopper and the viewer."""

from compas.plugins import plugin
from compas.scene import register

__all__: list[str] = []


def _register(scene_object: type, context: str) -> None:
    from compas_stm.results.parts import SHOWN_TYPES

    for kind in SHOWN_TYPES:
        register(kind, scene_object, context=context)


@plugin(category="factories", pluggable_name="register_scene_objects", requires=["Rhino"])
def register_in_rhino() -> None:
    from compas_stm.scene.rhino import GrasshopperObject, RhinoObject

    _register(RhinoObject, "Rhino")
    _register(GrasshopperObject, "Grasshopper")


@plugin(category="factories", pluggable_name="register_scene_objects", requires=["compas_viewer"])
def register_in_viewer() -> None:
    from compas_stm.scene.viewer import ViewerObject

    _register(ViewerObject, "Viewer")
