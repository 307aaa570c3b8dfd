"""Zones and struts coloured by utilisation: blue idle, orange full, magenta failing."""

import Grasshopper

from compas_stm.grasshopper import outputs


class PreviewComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, design, combination):
        return outputs.preview(ghenv.Component, design, combination)
