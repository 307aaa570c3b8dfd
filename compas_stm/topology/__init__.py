"""Topology optimisation."""

from compas_stm.topology.densities import DensityField, optimise_topology

__all__ = ["DensityField", "optimise_topology"]
