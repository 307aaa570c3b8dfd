"""The design that the pipeline hands to files, scenes and people."""

from compas_stm.results.design import Design
from compas_stm.results.indices import Indices
from compas_stm.results.study import Study

__all__ = ["Design", "Indices", "Study"]
