"""Quality indices of trusses and layouts."""

from compas_stm.quality.comparison import compare
from compas_stm.quality.indices import rate

__all__ = ["compare", "rate"]
