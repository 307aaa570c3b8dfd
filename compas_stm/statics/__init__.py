"""Forces in a truss, its mechanisms and its self-stress."""

from compas_stm.statics.equilibrium import solve_forces
from compas_stm.statics.forces import Action, Forces

__all__ = ["Action", "Forces", "solve_forces"]
