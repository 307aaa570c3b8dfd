"""From geometry as it is drawn in Rhino to a problem. Files and Grasshopper share this."""

from compas_stm.drawing.drawn import Drawn

__all__ = ["Drawn"]
