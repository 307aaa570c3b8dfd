"""Load cases that act together."""

import Grasshopper

from compas_stm.grasshopper import inputs


class CombinationComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, name, cases, factors, accidental):
        return inputs.combination(ghenv.Component, name, cases, factors, accidental)
