"""Errors as one message and an exit status."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import typer

from compas_stm.errors import InputError, StmError

PASSES, FAILS, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


@contextlib.contextmanager
def exit_codes() -> Iterator[None]:
    try:
        yield
    except StmError as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else FAILS) from None
    except KeyboardInterrupt:
        typer.echo("Interrupted. Earlier results are untouched.", err=True)
        raise typer.Exit(INTERRUPTED) from None
