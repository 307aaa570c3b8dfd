"""From a member and its steel to a `Verification`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compas_stm.arrays import norm
from compas_stm.continuum.contact import Contact
from compas_stm.continuum.mesh import Mesh
from compas_stm.model import Problem
from compas_stm.model.record import require
from compas_stm.nonlinear.cells import THIN, grid_for, has_thin_parts
from compas_stm.nonlinear.damage import Damage, failure
from compas_stm.nonlinear.loading import Path, load_to_failure
from compas_stm.nonlinear.materials import STEEL_MODULUS, Concrete
from compas_stm.nonlinear.member import Member
from compas_stm.nonlinear.plates import Plates
from compas_stm.nonlinear.records import Verification, VerifySettings
from compas_stm.nonlinear.relaxation import Relaxation
from compas_stm.nonlinear.steel import SteelLayout
from compas_stm.progress import Progress
from compas_stm.statics import Forces

FURTHEST = 1 / 20  # of the member's greatest size: a displacement beyond which the geometry would matter


def verify_member(
    problem: Problem,
    steel: SteelLayout,
    settings: VerifySettings | None = None,
    forces: Forces | None = None,
    progress: Progress = None,
) -> list[Verification]:
    """Load a member with any steel to failure, in one combination or in each that has a load.

    A plate that pulls is taken as anchored at the depth of its nodes in `forces`, or else at the surface.
    """
    settings = settings or VerifySettings()
    loaded = [k for k in range(len(problem.situations)) if any(f[k].any() for f in problem.load_forces.values())]
    numbers = loaded if settings.combination is None else [problem.combination_number(settings.combination)]
    require(set(numbers) <= set(loaded), f"Combination {settings.combination!r} has no load; choose another.")
    return [_verified(problem, steel, settings, number, forces, progress) for number in numbers]


def _verified(
    problem: Problem,
    steel: SteelLayout,
    settings: VerifySettings,
    number: int,
    forces: Forces | None,
    progress: Progress,
) -> Verification:
    grid, name = grid_for(problem, settings.cell), problem.situations[number].name
    contact, sizes = Contact(grid, Mesh(grid.shape, grid.spacing)), np.ptp(problem.region.bounds, axis=0)
    concrete = Concrete.from_strength(settings.fcm or problem.materials.fck + 8)
    plates = Plates(problem, contact, concrete.modulus, _pulled(problem, forces, name) if forces else {})
    thickness, springs = float(sizes[2]) if problem.dimension == 2 else 1.0, list(plates.springs(number))
    member = Member(contact, thickness, concrete, steel.scaled(settings.steel_factor), springs, settings.rupture_strain)
    path = load_to_failure(
        Relaxation(member, plates.loads(number)), FURTHEST * sizes[: problem.dimension].max(), progress
    )
    found = _read(member, path, name)
    load = 1000 * found.reached * sum(norm(force[number]) for force in problem.load_forces.values())
    tension = member.steel_volume * problem.materials.fyk
    coarse = f"Parts of the member are under {THIN} cells thick, and so too strong in bending; try a smaller cell."
    brittle = f"The peak in {name} rests on the concrete's tensile strength: the steel does not take over as it cracks."
    return replace(
        found,
        pv=float(load * problem.region.least_size / tension) if found.is_peak and tension else None,
        assumptions=_assumptions(problem, member, steel, settings),
        warnings=[coarse] * has_thin_parts(grid) + [brittle] * (found.mode == "concrete cracking"),
    )


def _pulled(problem: Problem, forces: Forces, combination: str) -> dict[str, float]:
    depths = {}
    for name, footprint in problem.footprints.items():
        own = [action for action in forces.actions if action.plate == name]
        clamped = any(support.clamped and support.name == name for support in problem.supports)
        pressure = sum(footprint.inward @ action.force[combination] for action in own)
        if not clamped and pressure < -1e-3 * problem.load_scale:
            nodes = np.array([forces.truss.node_coordinates(action.node) for action in own])
            depths[name] = float(footprint.depth(nodes).mean())
    return depths


def _read(member: Member, path: Path, combination: str) -> Verification:
    damage = Damage(member, path.at_peak)
    (widths, normals), pieces = damage.cracks, member.pieces
    mode, location = (path.stop, None) if path.falling is None or not path.fell else failure(damage, path.falling)
    steel = [pieces.ends.reshape(-1, 6).round(1), damage.bar_strains.round(6), pieces.strengths / STEEL_MODULUS]
    return Verification(
        combination,
        curve=np.array([(0, 0), *((reading.displacement, reading.factor) for reading in path.readings)]).round(5),
        is_peak=path.fell,
        mode=mode,
        location=None if location is None else location[: member.mesh.dimension].round().tolist(),
        pv=None,
        cell=float(member.grid.spacing.mean()),
        cracks=np.column_stack([damage.centres, normals, widths])[widths > 0.01].round(3),
        crushed=damage.centres[damage.crushing > 0].round(1),
        steel=np.column_stack(steel),
    )


def _assumptions(problem: Problem, member: Member, steel: SteelLayout, settings: VerifySettings) -> list[str]:
    c, cells = member.concrete, member.grid
    scaled = f", with {settings.steel_factor:g} times their area" * (settings.steel_factor != 1)
    return [
        f"Concrete: fcm {c.fc:.1f}, fct {c.fct:.2f} and Ec {c.modulus:,.0f} MPa; GF {c.gf:.3f} and GC {c.gc:.1f} N/mm.",
        f"Steel: {steel.source}{scaled}; fully bonded, yielding at {problem.materials.fyk:g} MPa without hardening, "
        f"and breaking at {settings.rupture_strain:.1%}.",
        f"{cells.inside.sum():,} cells of {_sides(cells.spacing.tolist())} mm"
        + (", in plane stress over the whole thickness." if problem.dimension == 2 else "."),
        "All loads grow together, self-weight and prestress too. The strengths have no partial factors, so this is a "
        "second opinion, and no proof of safety to a code.",
    ]


def _sides(spacing: Sequence[float]) -> str:
    return " × ".join(f"{side:.0f}" for side in spacing)
