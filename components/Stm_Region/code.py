"""The concrete: closed solids, or a closed plane outline with a thickness."""

import Grasshopper

from compas_stm.grasshopper import inputs


class RegionComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, geometry, openings, thickness):
        return inputs.region(ghenv.Component, geometry, openings, thickness)
