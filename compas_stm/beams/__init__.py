"""The cheapest rectangular beam for one span."""

from compas_stm.exports import on_first_use

__all__, __getattr__ = on_first_use(
    __name__, {"problem": "BeamProblem", "beam": "Bars Beam", "search": "cheapest_beam"}
)
