"""Principal stresses of the uncracked member."""

import Grasshopper

from compas_stm.grasshopper import stages


class StressFieldComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, problem, combination, run):
        return stages.stress_field(ghenv.Component, problem, combination, run)
