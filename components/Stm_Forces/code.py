"""The forces in a truss. If it cannot balance, the message offers the smallest move that cures it."""

import Grasshopper

from compas_stm.grasshopper import stages


class ForcesComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, problem, truss, combination):
        return stages.forces(ghenv.Component, problem, truss, combination)
