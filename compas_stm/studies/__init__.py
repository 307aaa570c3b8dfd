"""Many variants of one problem, or of one nodal zone."""

from compas_stm.exports import on_first_use

__all__, __getattr__ = on_first_use(__name__, {"members": "study", "zone": "study_zone"})
