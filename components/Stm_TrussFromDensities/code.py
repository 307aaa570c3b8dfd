"""The truss along a layout's skeleton. It is not yet in equilibrium."""

import Grasshopper

from compas_stm.grasshopper import stages


class TrussFromDensitiesComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, problem, densities):
        return stages.truss_from_densities(ghenv.Component, problem, densities)
