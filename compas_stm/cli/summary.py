"""The summary that a person reads: the verdict first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rich.console import Console
from rich.text import Text

from compas_stm.checks import Check, Checks
from compas_stm.checks.records import ratio_text
from compas_stm.cli.printing import print_section, print_table, print_verdict
from compas_stm.model.materials import STEEL_DENSITY
from compas_stm.results import Design
from compas_stm.results.summary import alternative_data
from compas_stm.zones import ExpandedModel

MOST_CHECKS = 8


def print_summary(console: Console, design: Design, files: Sequence[str]) -> None:
    _verdict(console, design)
    if design.checks is not None and design.model is not None:
        _checks(console, design.checks)
        _steel(console, design, design.checks)
        _bars(console, design)
    else:
        _members(console, design)
    if len(design.alternatives) > 1:
        print_models(console, "Generated trusses, before sizing", [alternative_data(a) for a in design.alternatives])
    print_section(
        console,
        "Stabilisers, all idle",
        [f"{s.member}: {s.sensitivity:.3g} kN for each mm that {s.node} moves" for s in design.forces.stabilisers],
    )
    consistency = [] if design.model is None else _consistency(design.model)
    print_section(console, "To make it pass", design.cures)
    print_section(console, "Model", [_figures(design), *_indices(design), *design.forces.notes, *consistency])
    print_section(console, "Nonlinear analysis", design.verifications[0].assumptions if design.verifications else [])
    print_section(console, "Warnings", design.warnings)
    print_section(console, "Not checked", design.not_checked)
    print_section(console, "Files", files)


def print_models(console: Console, title: str, models: Sequence[dict[str, Any]]) -> None:
    """From `alternative_data`, with the columns that they have."""
    formats = {"nodes": ("Nodes", "d"), "members": ("Members", "d"), "tension_sum": ("H, kNm", ",.1f")}
    formats |= {
        "sts": ("STS", ".3f"),
        "trs": ("TRS", ".3f"),
        "sr": ("SR", ".3%"),
        "steel_ratio": ("Steel ratio", ".3%"),
    }
    valid = [model for model in models if model["valid"]]
    keys = [key for key in formats if key in valid[0]]
    rows = [[model["method"], *(format(model[key], formats[key][1]) for key in keys)] for model in valid]
    print_table(console, title, ["Model", *(formats[key][0] for key in keys)], rows, 1)
    for model in models:
        for line in model.get("warnings", []) if model["valid"] else [model["reason"]]:
            console.print(f"  {model['method']}: {line}", soft_wrap=True)


def _indices(design: Design) -> list[str]:
    i = design.indices
    return [] if i is None else [f"STS {i.sts:.3f}, TRS {i.trs:.3f}, SR {i.sr:.3%}, steel ratio {i.steel_ratio:.3%}."]


def _verdict(console: Console, design: Design) -> None:
    checks, name = design.checks, design.problem.name
    if checks is None:
        console.print(Text.assemble(("IN EQUILIBRIUM", "bold green"), f"  {name}. No stress was checked."))
        return
    check = checks.governing
    print_verdict(console, design.passes, name)
    console.print(
        f"Governing: {check.title}, {check.clause}, in {check.combination}: utilisation {ratio_text(check.utilisation)}"
    )
    if checks.load_factor is not None:
        console.print(f"Load factor: {checks.load_factor:.3f}, at which that check is the first to fail")
    for found in design.verifications:
        console.print(f"Nonlinear analysis of {found}" + (f"; PV {found.pv:.2f}" if found.pv else ""), soft_wrap=True)


def _checks(console: Console, checks: Checks) -> None:
    worst: dict[str, Check] = {}
    for check in checks.ranked:
        worst.setdefault(check.subject, check)
    shown = list(worst.values())[: max(MOST_CHECKS, sum(not check.passes for check in worst.values()))]
    compared = any(check.conventional and check.conventional > 1.005 * check.utilisation for check in checks.items)

    def row(check: Check) -> list[str | Text]:
        ratio = Text(ratio_text(check.utilisation), "" if check.passes else "bold red")
        numbers = f"{check.demand:.2f} / {check.limit:.2f} {check.unit}"
        return [check.title, check.combination, check.clause, numbers, ratio]

    title = f"The most used nodes and struts ({len(checks.failures)} of {len(checks.items)} checks fail)"
    print_table(console, title, ["Check", "In", "Clause", "Demand / limit", "Use"], [row(check) for check in shown], 3)
    increases = dict.fromkeys(f"{c.subject}: {c.basis}" for c in checks.items if c.clause in ("6.5.4(5)", "6.5.4(6)"))
    print_section(console, "Increased strengths", increases)
    if compared:
        gain = max(checks.items, key=lambda check: (check.conventional or 0) - check.utilisation)
        console.print(
            f"A conventional check in a diagonal plane gives {gain.conventional:.2f} at {gain.title}, "
            f"where the hexagon gives {gain.utilisation:.2f}."
        )


def _steel(console: Console, design: Design, checks: Checks) -> None:
    members, rows = design.truss.members, []
    for steel in checks.steel:
        where = f"{steel.subject} ({'-'.join(members[steel.subject])})" if steel.subject in members else steel.subject
        along = ", ".join(f"{round(cosine, 1) + 0.0:g}" for cosine in steel.direction)
        purpose = steel.purpose if steel.purpose == "tie" else f"{steel.purpose} along {along}"
        rows.append(
            [where, purpose, steel.combination, f"{steel.force:,.1f}", f"{steel.stress:.0f}", f"{steel.area:,.0f}"]
        )
    if rows:
        print_table(console, "Steel needed", ["At", "For", "In", "kN", "MPa", "mm²"], rows, 3)


def _bars(console: Console, design: Design) -> None:
    if design.reinforcement is None or design.quantities is None:
        return
    groups = [group for group in design.reinforcement.groups if group.purpose != "mesh"]
    rows = [[g.name, g.purpose, ", ".join(g.subjects), str(g), ", ".join(a.kind for a in g.anchorages)] for g in groups]
    print_table(console, "Bars, besides the mesh", ["Group", "For", "At", "Bars", "Ends"], rows, 5)
    figures = [
        f"{name}: {value:,.{1 + (unit == 'm³')}f} {unit}".strip() for name, value, unit in design.quantities.rows()
    ]
    print_section(console, "Quantities", figures)


def _members(console: Console, design: Design) -> None:
    truss, axial = design.truss, design.forces.axial
    rows = [
        [name, "-".join(ends), f"{truss.edge_length(ends):,.0f}", *(f"{force:,.1f}" for force in axial[name].values())]
        for name, ends in truss.members.items()
    ]
    print_table(console, "Forces in kN", ["Member", "Nodes", "mm", *design.forces.combinations], rows, 2)


def _figures(design: Design) -> str:
    forces = design.forces
    mass = (
        "" if design.tie_volume is None else f"; {STEEL_DENSITY * design.tie_volume:,.0f} kg of ties from node to node"
    )
    counts = f"{len(forces.truss.node_names)} nodes, {len(forces.axial)} members, {forces.mechanisms} mechanisms"
    return f"{counts}, {forces.self_stresses} states of self-stress; H = {forces.tension_sum:,.1f} kNm{mass}."


def _consistency(model: ExpandedModel) -> list[str]:
    overlap = max((overlap.fraction for overlap in model.overlaps), default=0)
    return [
        f"Opposite faces of a zone differ by at most {max(model.face_imbalance.values()):.3f} kN.",
        f"Struts are at most {max(model.eccentricities.values(), default=0):.1f} mm off their axes, and "
        + (f"overlap by at most {overlap:.2%}." if overlap else "do not overlap."),
    ]
