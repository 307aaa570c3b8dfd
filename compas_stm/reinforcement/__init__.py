"""From ties to bars that can be built."""

from compas_stm.exports import on_first_use

__all__, __getattr__ = on_first_use(
    __name__,
    {"records": "Anchorage Bar BarGroup Reinforcement", "quantities": "Quantities"},
)
