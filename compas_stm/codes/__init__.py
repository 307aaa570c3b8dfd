"""Design codes, each behind `DesignCode`."""

from __future__ import annotations

from compas_stm.codes.ec2_2004.code import Eurocode2
from compas_stm.codes.protocol import DesignCode
from compas_stm.model import CodeSettings, Materials
from compas_stm.model.record import require_choice

__all__: list[str] = []

_CODES = {"EN 1992-1-1:2004": Eurocode2}


def design_code(settings: CodeSettings, materials: Materials, situation: str = "persistent") -> DesignCode:
    name = settings.name.strip().upper()
    require_choice("code.name", name, _CODES)
    return _CODES[name](materials, settings.parameters, situation == "accidental")
