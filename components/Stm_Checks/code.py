"""Checks every zone and strut, and sizes the ties."""

import Grasshopper

from compas_stm.grasshopper import stages


class ChecksComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, problem, model):
        return stages.checks(ghenv.Component, problem, model)
