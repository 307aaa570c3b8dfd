"""The command line. It imports the library only inside commands, so that --help answers at once."""

from __future__ import annotations

import atexit
import gc
import os
import sys

__all__: list[str] = []


def main() -> None:
    # Our matrices are small: a second BLAS thread only spins, and slows the rest.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # What imports make never dies; searching it for cycles, as it grows and again at exit, would delay every refusal.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    from compas_stm.cli.commands import app

    app(prog_name="compas-stm")
