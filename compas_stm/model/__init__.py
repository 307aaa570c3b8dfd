"""The problem and the truss: data only."""

from compas_stm.model.materials import Materials
from compas_stm.model.plates import Combination, Load, Support
from compas_stm.model.problem import Problem
from compas_stm.model.region import BoxRegion, MeshRegion, PlaneRegion, Region
from compas_stm.model.settings import CodeSettings, GenerateSettings, ProvidedSteel, TieGroup, ZoneSettings
from compas_stm.model.truss import Truss

__all__ = [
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
    "Region",
    "Support",
    "TieGroup",
    "Truss",
    "ZoneSettings",
]
