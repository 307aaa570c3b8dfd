"""The design that the pipeline hands to files, scenes and people."""

from compas_stm.results.design import Design

__all__ = ["Design"]
