"""A force spread evenly over a plate."""

import Grasshopper

from compas_stm.grasshopper import inputs


class LoadComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, plate, force, case, name, options):
        return inputs.load(ghenv.Component, plate, force, case, name, options)
