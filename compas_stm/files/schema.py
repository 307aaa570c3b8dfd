"""The keys and types of a problem file. The model checks what their values mean."""

from __future__ import annotations

from typing import Annotated, Any, Optional, Union

from pydantic import BaseModel, BeforeValidator, ConfigDict


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


Number = Annotated[float, BeforeValidator(_not_boolean)]
Numbers = list[Number]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class MaterialsTable(Table):
    concrete: Optional[str] = None
    fck: Optional[Number] = None
    steel: Optional[str] = None
    fyk: Optional[Number] = None
    cover: Optional[Number] = None
    exposure: Optional[str] = None
    aggregate: Optional[Number] = None


class RegionTable(Table):
    outline: Optional[list[Numbers]] = None
    openings: Optional[list[list[Numbers]]] = None
    thickness: Optional[Number] = None
    boxes: Optional[list[Numbers]] = None
    voids: Optional[list[Numbers]] = None
    file: Optional[str] = None


class PlateTable(Table):
    name: str
    at: Numbers
    size: Numbers
    axes: Optional[list[Numbers]] = None


class SupportTable(PlateTable):
    fixed: str
    clamped: Optional[bool] = None
    stiffness: Optional[Number] = None
    reaction: Union[Number, dict[str, Number], None] = None
    compression_only: Optional[bool] = None


class LoadTable(PlateTable):
    force: Numbers
    case: Optional[str] = None
    divisions: Optional[list[int]] = None


class TendonTable(Table):
    name: str
    start: Numbers
    end: Numbers
    size: Numbers
    force: Number
    case: Optional[str] = None


class CombinationTable(Table):
    name: str
    factors: dict[str, Number]
    situation: Optional[str] = None
    weight: Optional[Number] = None


class GenerateTable(Table):
    method: Optional[str] = None
    cell: Optional[Number] = None
    volume_fraction: Optional[Number] = None
    filter_radius: Optional[Number] = None
    edge_distance: Optional[Number] = None
    min_angle: Optional[Number] = None
    ties: Optional[str] = None
    max_members: Optional[int] = None
    stabilise: Optional[bool] = None


class TrussTable(Table):
    nodes: dict[str, Numbers]
    members: list[list[str]]
    zones: Optional[dict[str, Numbers]] = None
    axes: Optional[dict[str, list[Numbers]]] = None
    plates: Optional[dict[str, dict[str, Number]]] = None
    move: Optional[str] = None
    forces: Optional[str] = None


class ZonesTable(Table):
    loft: Optional[str] = None


class TieGroupTable(Table):
    stress: Number
    members: Optional[list[str]] = None
    along: Optional[str] = None


class ProvidedTable(Table):
    ties: Optional[dict[str, Number]] = None
    web: Optional[Numbers] = None


class BarChoiceTable(Table):
    members: Optional[list[str]] = None
    along: Optional[str] = None
    diameter: Optional[Number] = None
    count: Optional[int] = None
    layers: Optional[int] = None
    spacing: Optional[Number] = None
    bundle: Optional[int] = None
    anchorage: Optional[str] = None
    stirrups: Optional[bool] = None


class ReinforcementTable(Table):
    detail: Optional[bool] = None
    diameters: Optional[Numbers] = None
    spacing: Optional[Number] = None
    stock_length: Optional[Number] = None
    mesh: Optional[bool] = None
    mesh_diameter: Optional[Number] = None
    mesh_spacing: Optional[Number] = None
    ties: Optional[list[BarChoiceTable]] = None


class RatesTable(Table):
    concrete: Optional[Number] = None
    bars: Optional[Number] = None
    stirrups: Optional[Number] = None
    formwork: Optional[Number] = None
    concrete_co2: Optional[Number] = None
    steel_co2: Optional[Number] = None
    formwork_co2: Optional[Number] = None


class ProblemFile(Table):
    format: int
    name: Optional[str] = None
    self_weight: Optional[str] = None
    materials: MaterialsTable
    code: Optional[dict[str, Union[bool, float, str]]] = None
    region: Optional[RegionTable] = None
    supports: list[SupportTable]
    loads: Optional[list[LoadTable]] = None
    tendons: Optional[list[TendonTable]] = None
    combinations: Optional[list[CombinationTable]] = None
    generate: Optional[GenerateTable] = None
    truss: Optional[TrussTable] = None
    zones: Optional[ZonesTable] = None
    tie_groups: Optional[list[TieGroupTable]] = None
    provided: Optional[ProvidedTable] = None
    reinforcement: Optional[ReinforcementTable] = None
    rates: Optional[RatesTable] = None
