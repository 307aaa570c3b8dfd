"""Cuboid nodal zones and hexagonal struts: geometry only, with no code rules."""

from compas_stm.zones.consistency import Overlap
from compas_stm.zones.expanded import ExpandedModel
from compas_stm.zones.strut import Strut
from compas_stm.zones.zone import NodalZone

__all__ = ["ExpandedModel", "NodalZone", "Overlap", "Strut"]
