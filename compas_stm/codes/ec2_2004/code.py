"""The strut-and-tie rules of EN 1992-1-1:2004."""

from __future__ import annotations

from typing import Any

from compas_stm.codes.ec2_2004 import formulas
from compas_stm.codes.ec2_2004.detailing import Eurocode2Bars
from compas_stm.codes.protocol import BarRules, Limit, NodeState
from compas_stm.errors import InputError, suggestion
from compas_stm.model import Materials
from compas_stm.model.record import require, require_within

#: The recommended value of each nationally determined parameter, and the range that is accepted.
PARAMETERS: dict[str, tuple[Any, float, float]] = {
    "alpha_cc": (1.0, 0.5, 1.0),
    "alpha_ct": (1.0, 0.5, 1.0),
    "gamma_c": (1.5, 1.0, 3.0),
    "gamma_s": (1.15, 1.0, 3.0),
    "gamma_c_accidental": (1.2, 1.0, 3.0),
    "gamma_s_accidental": (1.0, 1.0, 3.0),
    "nu_prime": (None, 0.1, 1.0),  # by default from equation 6.57N
    "k1": (1.0, 0.1, 1.5),
    "k2": (0.85, 0.1, 1.5),
    "k3": (0.75, 0.1, 1.5),
    "k4": (3.0, 1.0, 4.0),
    "structural_class": (4, 1, 6),
    "delta_c_dev": (10.0, 0.0, 30.0),
    "mesh_ratio": (0.001, 0.0, 0.01),
    "mesh_least": (150.0, 0.0, 2000.0),
}
#: Increases that are off unless asked for, and then used only at the nodes where their condition is shown.
SWITCHES = ("node_increase", "triaxial")
STEEP = 55.0  # degrees, 6.5.4(5)


class Eurocode2:
    def __init__(self, materials: Materials, parameters: dict[str, Any], accidental: bool) -> None:
        _validate(parameters)
        self._materials = materials
        self._values = values = {key: usual for key, (usual, _, _) in PARAMETERS.items()} | parameters
        situation = "_accidental" if accidental else ""
        self._gamma_c, self._gamma_s = values["gamma_c" + situation], values["gamma_s" + situation]
        self._fcd = formulas.fcd(materials.fck, values["alpha_cc"], self._gamma_c)
        self._nu = values["nu_prime"] or formulas.nu_prime(materials.fck)
        self._bars = Eurocode2Bars(materials, values)
        self.bars: BarRules = self._bars

    def out_of_scope(self) -> str | None:
        if not 12 <= self._materials.fck <= 90:
            return f"fck = {self._materials.fck:g} MPa is outside the classes that EN 1992-1-1 covers, 12 to 90 MPa."
        if not 400 <= self._materials.fyk <= 600:
            return f"fyk = {self._materials.fyk:g} MPa is outside the range that EN 1992-1-1 covers, 400 to 600 MPa."
        return None

    def strengths(self) -> list[str]:
        fck, fyk, values = self._materials.fck, self._materials.fyk, self._values
        return [
            f"fcd = αcc fck / γc = {values['alpha_cc']:g} × {fck:g} / {self._gamma_c:g} = {self._fcd:.2f} MPa",
            f"ν′ = {self._nu:.3f}" if values["nu_prime"] else f"ν′ = 1 − fck / 250 = {self._nu:.3f}",
            f"fctd = αct 0.7 fctm / γc = {self.tensile_limit().stress:.2f} MPa",
            f"fyd = fyk / γs = {fyk:g} / {self._gamma_s:g} = {self.tie_limit().stress:.1f} MPa",
        ]

    def formula(self, clause: str) -> str:
        fcd, nu, values = f"{self._fcd:.2f}", f"{self._nu:.3f}", self._values
        nodes = {
            f"6.5.4(4){c}": f"σRd = k{k} ν′ fcd = {values[f'k{k}']:g} × {nu} × {fcd}" for k, c in enumerate("abc", 1)
        }
        others = {
            "6.5.4(5)": f"σRd = 1.1 k ν′ fcd = 1.1 × k × {nu} × {fcd}",
            "6.5.4(6)": f"σRd = αcc fck,c / γc ≤ k4 ν′ fcd = {values['k4']:g} × {nu} × {fcd}",
            "6.5.2(1)": f"σRd = fcd = {fcd}",
            "6.5.2(2)": f"σRd = 0.6 ν′ fcd = 0.6 × {nu} × {fcd}",
            "6.5.3(3)": f"σRd = the node's k ν′ fcd = k × {nu} × {fcd}",
            "6.7(2)": f"σRd = fcd √(Ac1 / Ac0) ≤ 3 fcd, with fcd = {fcd}",
            "3.1.6(2)": f"σRd = fctd = {self.tensile_limit().stress:.2f}",
            "6.5.3(1)": f"As ≥ T / σs, with σs ≤ fyd = {self.tie_limit().stress:.1f}",
        }
        return (nodes | others).get(clause) or self._bars.formula(clause)

    def node_limit(self, node: NodeState) -> Limit:
        kind = min(node.tie_directions, 2)
        plain = formulas.node_strength(self._values[f"k{kind + 1}"], self._nu, self._fcd)
        limits = [Limit(plain, f"6.5.4(4){'abc'[kind]}")]
        confined = kind == 0 and node.confinement > 0
        if self._values.get("node_increase"):
            if confined:
                limits.append(Limit(1.1 * plain, "6.5.4(5)", "10% more for triaxial compression"))
            elif node.least_angle is not None and node.least_angle >= STEEP:
                limits.append(Limit(1.1 * plain, "6.5.4(5)", "10% more, as all strut-tie angles are 55° or more"))
        if self._values.get("triaxial") and confined:
            strength = formulas.confined_strength(self._materials.fck, node.confinement)
            cap = formulas.node_strength(self._values["k4"], self._nu, self._fcd)
            basis = f"triaxial strength under a lateral compression of {node.confinement:.1f} MPa"
            limits.append(
                Limit(min(formulas.fcd(strength, self._values["alpha_cc"], self._gamma_c), cap), "6.5.4(6)", basis)
            )
        return max(limits)

    def strut_limit(self, transverse_tension: bool) -> Limit:
        if transverse_tension:
            return Limit(formulas.cracked_strut_strength(self._nu, self._fcd), "6.5.2(2)")
        return Limit(self._fcd, "6.5.2(1)")

    def reinforced_strut_limit(self, node: Limit) -> Limit:
        # Outside the zone nothing confines the concrete.
        return Limit(min(node.stress, self._fcd), "6.5.3(3)", "with steel for the bursting force")

    def bursting_force(self, force: float, width: float, available: float, length: float) -> float:
        return formulas.bursting_force(force, width, available, length) if available > width else 0.0

    def bearing_limit(self, loaded: float, spread: float) -> Limit:
        return Limit(formulas.partly_loaded_strength(loaded, spread, self._fcd), "6.7(2)")

    def tensile_limit(self) -> Limit:
        return Limit(formulas.fctd(self._materials.fck, self._values["alpha_ct"], self._gamma_c), "3.1.6(2)")

    def tie_limit(self) -> Limit:
        return Limit(formulas.fyd(self._materials.fyk, self._gamma_s), "6.5.3(1)")


def _validate(parameters: dict[str, Any]) -> None:
    for key, value in parameters.items():
        if key not in PARAMETERS and key not in SWITCHES:
            raise InputError(f"The key code.{key} is unknown; {suggestion(key, [*PARAMETERS, *SWITCHES])}")
        if key in SWITCHES:
            require(isinstance(value, bool), f"code.{key} is {value!r}, but must be true or false.")
        else:
            is_number = isinstance(value, (int, float)) and not isinstance(value, bool)
            require(is_number, f"code.{key} is {value!r}, but must be a number.")
            require_within(f"code.{key}", value, *PARAMETERS[key][1:])
