"""A bearing plate, or a clamped cut face."""

import Grasshopper

from compas_stm.grasshopper import inputs


class SupportComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, plate, fixed, clamped, name, options):
        return inputs.support(ghenv.Component, plate, fixed, clamped, name, options)
