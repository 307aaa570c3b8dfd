"""Loads a design to failure by nonlinear finite elements."""

import Grasshopper

from compas_stm.grasshopper import stages


class VerifyComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, design, combination, bare_ties, cell, run):
        return stages.verify(ghenv.Component, design, combination, bare_ties, cell, run)
