"""Where material carries the loads best."""

import Grasshopper

from compas_stm.grasshopper import stages


class TopologyOptimisationComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, problem, method, run):
        return stages.topology_optimisation(ghenv.Component, problem, method, run)
