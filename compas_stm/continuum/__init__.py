"""The grid, linear finite elements and their compiled kernels."""

from compas_stm.continuum.grid import Grid
from compas_stm.continuum.stresses import StressField, analyse

__all__ = ["Grid", "StressField", "analyse"]
