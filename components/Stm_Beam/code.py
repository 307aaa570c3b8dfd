"""Finds the cheapest rectangular beam for a span and its loads."""

import Grasshopper

from compas_stm.grasshopper import studies


class BeamComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, span, udl, forces, places, ends, material, settings):
        return studies.beam(ghenv.Component, span, udl, forces, places, ends, material, settings)
