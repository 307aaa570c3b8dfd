"""Your own truss."""

import Grasshopper

from compas_stm.grasshopper import inputs


class TrussFromLinesComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, problem, lines, nodes, zones, move):
        return inputs.truss_from_lines(ghenv.Component, problem, lines, nodes, zones, move)
