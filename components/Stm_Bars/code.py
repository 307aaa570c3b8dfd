"""Lays the bars of a checked design, and adds their checks."""

import Grasshopper

from compas_stm.grasshopper import stages


class BarsComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, design, run):
        return stages.bars(ghenv.Component, design, run)
