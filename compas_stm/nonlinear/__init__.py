"""Loading a reinforced member to failure, by finite elements that crack and crush."""

from compas_stm.exports import on_first_use

__all__, __getattr__ = on_first_use(
    __name__, {"records": "Verification VerifySettings", "steel": "SteelLayout Rod", "analysis": "verify_member"}
)
