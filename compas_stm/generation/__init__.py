"""From densities to a truss, and the moving of its nodes."""

from compas_stm.exports import on_first_use

__all__, __getattr__ = on_first_use(
    __name__,
    {
        "extraction": "extract_truss",
        "alternative": "Alternative",
        "methods": "generate_trusses",
        "stabilisers": "stabilise",
        "repair": "balance_truss",
        "shape": "optimise_shape",
    },
)
