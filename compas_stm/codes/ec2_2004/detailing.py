"""The rules of EN 1992-1-1:2004 for bars, for given materials."""

from __future__ import annotations

from typing import Any, ClassVar

from compas_stm.codes.ec2_2004 import bars, formulas
from compas_stm.model import Materials


class Eurocode2Bars:
    """Transverse steel and pressure are given no credit: the alphas 3, 4 and 5 are 1."""

    clauses: ClassVar[dict[str, str]] = {
        "bars": "6.5.3(1)",
        "centroid": "6.5.3(1)",
        "cover": "4.4.1",
        "spacing": "8.2(2)",
        "mandrel": "8.3",
        "anchorage": "8.4.4",
        "lap": "8.7.3",
        "bundle": "8.9.1(2)",
        "mesh": "9.7(1)",
    }
    most_bundle = 55.0

    good_bond = staticmethod(bars.good_bond)
    link_tail = staticmethod(bars.link_tail)
    equivalent_diameter = staticmethod(bars.equivalent_diameter)
    least_mandrel = staticmethod(bars.table_mandrel)

    def __init__(self, materials: Materials, values: dict[str, Any]) -> None:
        self._materials, self._values = materials, values
        # Stronger concrete is too brittle to count on: 8.4.2(2) and 8.3(3).
        self._fctd = formulas.fctd(min(materials.fck, 60), values["alpha_ct"], values["gamma_c"])
        self._fcd = formulas.fcd(min(materials.fck, 55), values["alpha_cc"], values["gamma_c"])

    def cover(self, diameter: float = 0.0) -> float:
        materials, values = self._materials, self._values
        durable = bars.durable_cover(materials.exposure, int(values["structural_class"])) if materials.exposure else 0
        return max(materials.cover, bars.nominal_cover(diameter, materials.aggregate, durable, values["delta_c_dev"]))

    def clear_spacing(self, diameter: float) -> float:
        return bars.clear_spacing(diameter, self._materials.aggregate)

    def anchorage_length(self, diameter: float, stress: float, good: bool, cd: float, bent: bool) -> float:
        alphas = bars.alpha_1(diameter, cd, bent) * bars.alpha_2(diameter, cd, bent)
        return bars.lbd(diameter, self._required(diameter, stress, good), alphas)

    def lap_length(self, diameter: float, stress: float, good: bool, cd: float, lapped: float = 100.0) -> float:
        return bars.l0(diameter, self._required(diameter, stress, good), bars.alpha_2(diameter, cd, False), lapped)

    def mandrel(self, diameter: float, force: float, ab: float) -> float:
        return max(bars.table_mandrel(diameter), bars.bearing_mandrel(force, ab, diameter, self._fcd))

    def mesh(self, thickness: float) -> float:
        return bars.deep_beam_mesh(thickness, self._values["mesh_ratio"], self._values["mesh_least"])

    def mesh_spacing(self, thickness: float) -> float:
        return min(2 * thickness, 300.0)

    def formula(self, clause: str) -> str:
        good, poor = (bars.fbd(self._fctd, 20, good) for good in (True, False))
        bond = f"lb,rqd = (Ø / 4) (σsd / fbd); fbd = {good:.2f} MPa in good bond and {poor:.2f} MPa in poor"
        values, aggregate = self._values, self._materials.aggregate
        return {
            "4.4.1": f"cnom = max(Ø, cmin,dur, 10) + {values['delta_c_dev']:g}, and at least {self._materials.cover:g}",
            "8.2(2)": f"Clear distance of parallel bars ≥ max(Ø, {aggregate:g} + 5, 20); bars that cross may touch",
            "8.3": f"Øm ≥ 4 Ø, or 7 Ø over 16 mm; and Øm ≥ Fbt (1 / ab + 1 / 2Ø) / {self._fcd:.2f} before a long tail",
            "8.4.4": f"lbd = α1 α2 lb,rqd ≥ max(0.3 lb,rqd, 10 Ø, 100); {bond}",
            "8.7.3": f"l0 = 1.5 α2 lb,rqd ≥ max(0.45 lb,rqd, 15 Ø, 200); {bond}",
            "8.9.1(2)": "Øn = Ø √n ≤ 55",
            "9.7(1)": f"As ≥ max({values['mesh_ratio']:.2%} of a wall's section, {values['mesh_least']:g} mm²/m)",
        }.get(clause, "")

    def _required(self, diameter: float, stress: float, good: bool) -> float:
        return bars.lb_rqd(diameter, stress, bars.fbd(self._fctd, diameter, good))
