"""Opens a problem (.toml or .3dm) or a saved design (.json or .3dm)."""

import Grasshopper

from compas_stm.grasshopper import outputs


class OpenComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, path):
        return outputs.open_file(ghenv.Component, path)
