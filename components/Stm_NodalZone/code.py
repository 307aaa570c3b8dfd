"""One cuboid zone and the hexagon that a strut cuts from it."""

import Grasshopper

from compas_stm.grasshopper import solids


class NodalZoneComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, a, b, c, plane, azimuth, slope, force, material, ties):
        return solids.nodal_zone(ghenv.Component, a, b, c, plane, azimuth, slope, force, material, ties)
