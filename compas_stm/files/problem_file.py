"""From a problem file to a `Problem`."""

from __future__ import annotations

import difflib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from compas.geometry import Frame
from pydantic import ValidationError

from compas_stm.codes import design_code
from compas_stm.errors import InputError
from compas_stm.files.overrides import apply_override
from compas_stm.files.schema import ProblemFile, Table
from compas_stm.files.text import is_3dm, parse_toml, read_text
from compas_stm.model import (
    BarChoice,
    BoxRegion,
    CodeSettings,
    Combination,
    GenerateSettings,
    Load,
    Materials,
    PlaneRegion,
    Problem,
    ProvidedSteel,
    Rates,
    Region,
    ReinforcementSettings,
    Support,
    TieGroup,
    Truss,
    ZoneSettings,
)
from compas_stm.model.materials import concrete_strength, steel_strength
from compas_stm.model.record import require, require_format


def load_problem(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Problem:
    """Read and validate a problem file, in TOML or as a Rhino .3dm.

    Parameters
    ----------
    overrides
        Values that replace the file's, by dotted key, such as ``{"loads.column.force": [0, 0, -6000]}``.

    Raises
    ------
    InputError
        With the file, the key and the cure.
    """
    path = Path(path)
    try:
        region = placement = None
        if is_3dm(path):
            from compas_stm.files.rhino.read import read_document

            document, region, placement = read_document(path)
        else:
            document = parse_toml(read_text(path))
        document.setdefault("name", path.stem)
        for key, value in (overrides or {}).items():
            apply_override(document, key, value)
        return problem_from(document, region, placement, path.parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def named_files(path: Path, overrides: Mapping[str, Any]) -> list[Path]:
    return [path]


def problem_from(
    document: dict[str, Any], region: Region | None, placement: Frame | None, folder: Path = Path()
) -> Problem:
    """From the keys of a problem file, with a region that was drawn or else the one that they give."""
    file = _validated(document)
    require(region is None or "region" not in file, "The region is drawn, so it cannot be set; change it in Rhino.")
    return _problem(file, region or _region(file.get("region", {}), folder), placement)


def _validated(document: dict[str, Any]) -> dict[str, Any]:
    if "format" in document:
        require_format(document["format"], Problem.FORMAT)
    try:
        return ProblemFile.model_validate(document).model_dump(exclude_none=True)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling is the better clue.
        first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError(_explain(first, document)) from None


def _explain(fault: Any, document: dict[str, Any]) -> str:
    key = _key(fault["loc"], document)
    if fault["type"] == "missing":
        return f"The key {key} is missing; add it{' as format = 1' if key == 'format' else ''}."
    if fault["type"] == "extra_forbidden":
        known = _known_keys(fault["loc"][:-1])
        nearest = difflib.get_close_matches(str(fault["loc"][-1]).lower(), known, n=1)
        return f"The key {key} is unknown; " + (
            f"did you mean {nearest[0]}?" if nearest else f"use {', '.join(known)}."
        )
    wanted = "it should be a table" if fault["type"] == "model_type" else fault["msg"].replace("Input", "it")
    return f"{key} is {fault['input']!r}, but {wanted.replace('Value error, ', '')}."


def _key(location: tuple[Any, ...], document: Any) -> str:
    """A place in the file, with list entries by name where they have one."""
    key = ""
    for step in location:
        if isinstance(document, list):
            document = document[step]
            named = isinstance(document, dict) and "name" in document
            key += f".{document['name']}" if named else f"[{step}]"
        elif isinstance(document, dict):
            document = document.get(step)
            key += f".{step}"
    return key[1:]


def _known_keys(location: tuple[Any, ...]) -> list[str]:
    table: Any = ProblemFile
    for step in location:
        if isinstance(step, str):
            table = table.model_fields[step].annotation
            while get_args(table):
                table = get_args(table)[0]
    return list(table.model_fields) if issubclass(table, Table) else []


def _problem(file: dict[str, Any], region: Region, placement: Frame | None) -> Problem:
    parameters = file.get("code", {})
    code = CodeSettings(parameters.pop("name", CodeSettings().name), parameters)
    bars = file.get("reinforcement", {})
    anchors = [load for entry in file.get("tendons", []) for load in Load.from_tendon(**entry)]
    return Problem(
        name=file["name"],
        region=region,
        placement=placement,
        materials=_materials(file["materials"], code),
        supports=[Support(**entry) for entry in file["supports"]],
        loads=[Load(**entry) for entry in file.get("loads", [])] + anchors,
        combinations=[Combination(**entry) for entry in file.get("combinations", [])],
        self_weight=file.get("self_weight"),
        code=code,
        generate=GenerateSettings(**file.get("generate", {})),
        truss=Truss.from_members(**file["truss"]) if "truss" in file else None,
        zones=ZoneSettings(**file.get("zones", {})),
        tie_groups=[TieGroup(**entry) for entry in file.get("tie_groups", [])],
        provided=ProvidedSteel(**file["provided"]) if "provided" in file else None,
        reinforcement=ReinforcementSettings(**bars | {"ties": [BarChoice(**entry) for entry in bars.get("ties", [])]}),
        rates=Rates(**file.get("rates", {})),
    )


def _materials(table: dict[str, Any], code: CodeSettings) -> Materials:
    for grade, strength in (("concrete", "fck"), ("steel", "fyk")):
        require(grade in table or strength in table, f"The key materials.{grade} is missing; add it, or {strength}.")
        require(grade not in table or strength not in table, f"materials has {grade} and {strength}; keep one.")
    require("cover" in table or "exposure" in table, "The key materials.cover is missing; add it, or exposure.")
    materials = Materials(
        fck=table["fck"] if "fck" in table else concrete_strength(table["concrete"]),
        fyk=table["fyk"] if "fyk" in table else steel_strength(table["steel"]),
        cover=table.get("cover", 0.0),
        **{key: table[key] for key in ("exposure", "aggregate") if key in table},
    )
    rules = design_code(code, materials).bars  # which also refuses unknown parameters before any work is done
    return materials if "cover" in table else replace(materials, cover=rules.cover())


def _region(table: dict[str, Any], folder: Path) -> Region:
    if "file" in table:
        from compas_stm.files.rhino.read import read_solid

        require(len(table) == 1, "region.file goes with no other key of region; remove them.")
        try:
            return read_solid(folder / table["file"])
        except InputError as error:
            raise InputError(f"region.file {table['file']}: {error}") from None
    require("outline" in table or "boxes" in table, "The key region.outline is missing; add it, or region.boxes.")
    shape, keys = ("outline", {"openings", "thickness"}) if "outline" in table else ("boxes", {"voids"})
    for key in sorted(table.keys() - keys - {shape}):
        raise InputError(f"region.{key} does not go with region.{shape}; remove one.")
    if shape == "boxes":
        return BoxRegion(**table)
    require("thickness" in table, "The key region.thickness is missing; add it.")
    return PlaneRegion(**table)
