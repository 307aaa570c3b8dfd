"""One strut between two zones."""

import Grasshopper

from compas_stm.grasshopper import solids


class HexagonalStrutComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, start, end, loft, bulge, force, material, ties):
        return solids.hexagonal_strut(ghenv.Component, start, end, loft, bulge, force, material, ties)
