"""The problem and the truss: data only."""

from compas_stm.model.detailing import BarChoice, Rates, ReinforcementSettings
from compas_stm.model.materials import Materials
from compas_stm.model.plates import Combination, Load, Support
from compas_stm.model.problem import Problem
from compas_stm.model.region import BoxRegion, MeshRegion, PlaneRegion, Region
from compas_stm.model.settings import CodeSettings, GenerateSettings, ProvidedSteel, TieGroup, ZoneSettings
from compas_stm.model.truss import Truss

__all__ = [
    "BarChoice",
    "BoxRegion",
    "CodeSettings",
    "Combination",
    "GenerateSettings",
    "Load",
    "Materials",
    "MeshRegion",
    "PlaneRegion",
    "Problem",
    "ProvidedSteel",
    "Rates",
    "Region",
    "ReinforcementSettings",
    "Support",
    "TieGroup",
    "Truss",
    "ZoneSettings",
]
