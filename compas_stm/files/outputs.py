"""All the files of a design."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from compas_stm.files.atomic import replacing
from compas_stm.files.picture import save_picture
from compas_stm.files.rhino.write import save_3dm
from compas_stm.files.saved import save_design
from compas_stm.results import Design
from compas_stm.results.summary import result_data


def save_outputs(design: Design, folder: str | Path, stem: str) -> list[Path]:
    """Write the saved design, the result, the .3dm file and the picture, and return their paths."""
    writers = {"design.json": save_design, "result.json": _save_result, "design.3dm": save_3dm, "png": save_picture}
    paths = [Path(folder) / f"{stem}.{suffix}" for suffix in writers]
    for path, write in zip(paths, writers.values()):
        write(design, path)
    return paths


def json_text(data: Any) -> str:
    return json.dumps(data, indent=1, allow_nan=False)


def _save_result(design: Design, path: str | Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(json_text(result_data(design)), encoding="utf-8")
