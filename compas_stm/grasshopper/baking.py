"""Parts as objects of the open Rhino document."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import Rhino
from compas.geometry import Point

from compas_stm.grasshopper.conversions import to_colour, to_rhino
from compas_stm.results.palette import LOAD
from compas_stm.results.parts import LAYER_COLOURS, Part, layer_name


def bake(parts: Iterable[Part], parent: str = "Design") -> list[Any]:
    """On layers under `parent`, with their text as user text. Returns the new objects' ids."""
    document, ids = Rhino.RhinoDoc.ActiveDoc, []
    for part in parts:
        attributes = Rhino.DocObjects.ObjectAttributes()
        attributes.Name, attributes.LayerIndex = part.name, _layer(document, [*parent.split("::"), *part.layer])
        attributes.ObjectColor = to_colour(part.colour)
        attributes.ColorSource = Rhino.DocObjects.ObjectColorSource.ColorFromObject
        for key, text in part.text.items():
            attributes.SetUserString(key, text)
        geometry = to_rhino(part.geometry)
        labelled = Rhino.Geometry.TextDot(part.name, geometry) if isinstance(part.geometry, Point) else geometry
        ids.append(document.Objects.Add(labelled, attributes))
    document.Views.Redraw()
    return ids


def _layer(document: Any, path: list[str]) -> int:
    index = document.Layers.FindByFullPath("::".join(map(layer_name, path)), -1)
    if index >= 0:
        return index
    layer = Rhino.DocObjects.Layer()
    layer.Name, layer.Color = layer_name(path[-1]), to_colour(LAYER_COLOURS.get(path[-1], LOAD))
    if len(path) > 1:
        layer.ParentLayerId = document.Layers.FindIndex(_layer(document, path[:-1])).Id
    return document.Layers.Add(layer)
