"""Zones and members against a design code."""

from compas_stm.checks.alone import check_strut, check_zone
from compas_stm.checks.model import check_model
from compas_stm.checks.records import Check, Checks, Splitting, Steel

__all__ = ["Check", "Checks", "Splitting", "Steel", "check_model", "check_strut", "check_zone"]
