"""Running the pipeline on a file."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path

import typer
from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bars

from compas_stm import pipeline
from compas_stm.cli.exits import FAILS, PASSES
from compas_stm.cli.tables import print_summary
from compas_stm.errors import InputError, TrussError
from compas_stm.files.outputs import json_text, save_outputs
from compas_stm.files.overrides import parse_override
from compas_stm.files.problem_file import load_problem
from compas_stm.model import Problem
from compas_stm.progress import Progress
from compas_stm.results import Design
from compas_stm.results.summary import failure_data, result_data


def run(job: str, file: Path, output: Path, as_json: bool, overrides: list[str]) -> int:
    """Do "design", "generate" or "assess", write its files, print its result, and return the exit status."""
    problem = load_problem(file, dict(map(parse_override, overrides)))
    try:
        design = solve(job, problem, file)
    except TrussError as error:
        if as_json:
            typer.echo(json_text(failure_data(problem.name, str(error), error.nodes, error.moves)))
        raise
    paths = save_outputs(design, output, file.stem)
    if as_json:
        typer.echo(json_text(result_data(design)))
    else:
        print_summary(Console(markup=False, highlight=False, emoji=False), design, paths)
    return PASSES if design.passes or job == "generate" else FAILS


def solve(job: str, problem: Problem, file: Path) -> Design:
    try:
        with progress_bars() as progress:
            return pipeline.assess(problem) if job == "assess" else getattr(pipeline, job)(problem, progress)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


@contextlib.contextmanager
def progress_bars() -> Iterator[Progress]:
    """A bar for each stage on standard error; a line for each where that is no terminal."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description:24}", markup=False), BarColumn(), TimeElapsedColumn()
    with Bars(
        *columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False
    ) as bars:
        tasks = {}

        def show(stage: str, fraction: float) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=1.0)
                if not console.is_terminal:
                    typer.echo(f"{stage} ...", err=True)
            bars.update(tasks[stage], completed=fraction)

        yield show
