"""A design as a .3dm file."""

from __future__ import annotations

from pathlib import Path

from compas_stm.files.rhino.document import Document
from compas_stm.results import Design
from compas_stm.results.parts import LAYER_COLOURS, design_parts


def save_3dm(design: Design, path: str | Path) -> None:
    """Named objects on nested layers, coloured by utilisation, with their forces and checks as user text."""
    document = Document(LAYER_COLOURS)
    for part in design_parts(design):
        document.add(part, ("Design",))
    document.write(path)
