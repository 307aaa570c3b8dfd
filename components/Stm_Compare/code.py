"""Your trusses and those of the generators, with their quality indices."""

import Grasshopper

from compas_stm.grasshopper import stages


class CompareComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, problem, trusses, run):
        return stages.compare(ghenv.Component, problem, trusses, run)
