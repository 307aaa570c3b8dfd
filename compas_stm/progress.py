"""How long stages report progress and are cancelled."""

from __future__ import annotations

from typing import Callable, Optional

from compas_stm.errors import Cancelled

#: Called with a stage's name and the fraction done. Returning False cancels the stage.
Progress = Optional[Callable[[str, float], Optional[bool]]]


def report(progress: Progress, stage: str, fraction: float) -> None:
    """Tell the callback, if there is one, and stop if it says so."""
    if progress is not None and progress(stage, min(fraction, 1.0)) is False:
        raise Cancelled(f"Cancelled during: {stage}.")
