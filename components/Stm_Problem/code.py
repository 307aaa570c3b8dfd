"""Puts the member, its supports and its loads together, and validates them."""

import Grasshopper

from compas_stm.grasshopper import inputs


class ProblemComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, region, material, supports, loads, combinations, settings):
        return inputs.problem(ghenv.Component, region, material, supports, loads, combinations, settings)
