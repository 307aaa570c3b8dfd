"""Concrete, reinforcing steel and cover."""

import Grasshopper

from compas_stm.grasshopper import inputs


class MaterialComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, concrete, steel, cover):
        return inputs.material(ghenv.Component, concrete, steel, cover)
