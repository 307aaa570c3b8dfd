"""A design in the viewer."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from compas.datastructures import Mesh
from compas.geometry import Cylinder, Line, Point
from PySide6 import QtWidgets

import compas_stm as stm
from compas_stm.continuum import StressField
from compas_stm.results import Design, palette
from compas_stm.results.fields import solid_cells, stress_lines
from compas_stm.results.parts import Part, design_parts
from compas_stm.scene.viewer import Drawing
from compas_stm.viewer.window import Window

LAYERS = {
    "Concrete": True,
    "Stress field": False,
    "Densities": False,
    "Skeleton": True,
    "Zones": True,
    "Struts": True,
    "Bars": True,
}
HINT = "Click a zone, a strut or a bar to see its checks."


class DesignView(Window):
    def __init__(self, design: Design) -> None:
        region = design.problem.region
        # The viewer has Z up, so a plane member is stood up.
        self._turn = np.eye(3) if region.dimension == 3 else np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
        eye = (0.5, -1, 0.4) if region.dimension == 3 else (0.15, -1, 0.12)
        super().__init__(design.problem.name, np.sort(region.bounds @ self._turn, axis=0), eye)
        self.design = design
        self.add_label(str(design), bold=True)
        self.combination = QtWidgets.QComboBox()
        self.combination.addItems(design.forces.combinations)
        self.combination.setCurrentText(design.governing.combination if design.governing else "")
        self.combination.currentTextChanged.connect(self.redraw)
        self.panel.addWidget(self.combination)
        missing = {
            "Densities": design.densities is None,
            **dict.fromkeys(("Zones", "Struts", "Bars"), design.model is None),
        }
        self.toggles = {}
        for layer, shown in LAYERS.items():
            self.toggles[layer] = toggle = QtWidgets.QCheckBox(
                "Bars (each tie's steel as one rod)" if layer == "Bars" else layer
            )
            toggle.setChecked(shown and not missing.get(layer))
            toggle.setEnabled(not missing.get(layer))
            toggle.toggled.connect(self.redraw)
            self.panel.addWidget(toggle)
        self.add_legend()
        self.details = self.add_label(HINT)
        self.redraw()
        self.every(100, self.describe_selection)

    def redraw(self, *_: object) -> None:
        shown = [(part, self._stood_up(drawing), width) for part, drawing, width in self._drawings()]
        self.objects = list(zip(self.replace([entry[1:] for entry in shown]), (part for part, _, _ in shown)))

    def describe_selection(self) -> None:
        part = next((part for shown, part in self.objects if shown.is_selected and part), None)
        lines = (
            [HINT]
            if part is None
            else [
                part.name,
                *(text if key.startswith("check") else f"{key}: {text}" for key, text in part.text.items()),
            ]
        )
        if self.details.text() != "\n".join(lines):
            self.details.setText("\n".join(lines))

    @cached_property
    def _stresses(self) -> StressField:
        return stm.analyse(self.design.problem)

    def _drawings(self) -> Iterator[tuple[Part | None, Drawing, float]]:
        on = {layer for layer, toggle in self.toggles.items() if toggle.isChecked()}
        for part in design_parts(self.design, self.combination.currentText(), in_place=False):
            layer = "Concrete" if part.layer[0] == "Plates" else part.layer[0]
            if layer in on and not isinstance(part.geometry, Point):
                yield part, Drawing.from_parts([part]), 1.0 if isinstance(part.geometry, Mesh) else 3.0
            if layer == "Skeleton" and "Bars" in on and isinstance(part.geometry, Line):
                yield from self._rod(part)
        if "Stress field" in on:
            yield None, Drawing(lines=list(zip(*stress_lines(self._stresses, self.combination.currentIndex())))), 1.5
        if "Densities" in on and self.design.densities is not None:
            drawing = Drawing()
            drawing.add_faces(*solid_cells(self.design.densities, 0.8))
            yield None, drawing, 1.0

    def _rod(self, part: Part) -> Iterator[tuple[Part, Drawing, float]]:
        for steel in self.design.checks.steel if self.design.checks else ():
            if (steel.subject, steel.purpose) == (part.name, "tie"):
                rod = Mesh.from_shape(Cylinder.from_line_and_radius(part.geometry, float(np.sqrt(steel.area / np.pi))))
                yield (
                    part,
                    Drawing(Drawing.from_parts([Part(("Bars",), part.name, rod, palette.TENSION)]).triangles),
                    1.0,
                )

    def _stood_up(self, drawing: Drawing) -> Drawing:
        return Drawing(
            *([(corners @ self._turn, colour) for corners, colour in own] for own in (drawing.triangles, drawing.lines))
        )
