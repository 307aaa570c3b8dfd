"""Running the pipeline on a file."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import typer
from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bars

from compas_stm import files, pipeline
from compas_stm.cli.exits import FAILS, PASSES
from compas_stm.cli.tables import print_models, print_summary
from compas_stm.errors import InputError, TrussError
from compas_stm.files.outputs import json_text, left_out, save_outputs
from compas_stm.files.overrides import parse_override
from compas_stm.files.problem_file import load_problem
from compas_stm.model import Problem
from compas_stm.progress import Progress, report
from compas_stm.results import Design
from compas_stm.results.summary import FORMAT, alternative_data, failure_data, result_data


@dataclass
class Request:
    """What every command that reads a problem is given."""

    file: Path
    output: Path
    as_json: bool
    overrides: list[str] | None
    densities: Path | None = None
    stages: bool = False

    def problem(self) -> Problem:
        return load_problem(self.file, dict(map(parse_override, self.overrides or [])))


def run(job: str, request: Request) -> int:
    """Do "design", "generate" or "assess", write its files, print its result, and return the exit status."""
    problem = request.problem()
    try:
        design = solve(job, problem, request)
    except TrussError as error:
        if request.as_json:
            typer.echo(json_text(failure_data(problem.name, str(error), error.nodes, error.moves)))
        raise
    paths = save_outputs(design, request.output, request.file.stem)
    if request.stages:
        paths.append(request.output / f"{request.file.stem}.stages.png")
        files.save_stages(design, paths[-1])
    if request.as_json:
        typer.echo(json_text(result_data(design)))
    else:
        print_summary(_console(), design, [*map(str, paths), *left_out(design)])
    return PASSES if design.passes or job == "generate" else FAILS


def compare(request: Request) -> int:
    from compas_stm import quality

    problem, path = request.problem(), request.output / f"{request.file.stem}.comparison.png"
    with progress_bars() as progress:
        rated = quality.compare(problem, progress=progress)
    files.save_comparison(problem, rated, path)
    models = [alternative_data(*model) for model in rated]
    if request.as_json:
        typer.echo(json_text({"format": FORMAT, "name": problem.name, "models": models}))
    else:
        print_models(_console(), f"{problem.name}. No stress was checked.", models)
        typer.echo(f"\nPicture: {path}")
    return PASSES


def solve(job: str, problem: Problem, request: Request) -> Design:
    densities = None if request.densities is None else files.load_densities(problem, request.densities)
    try:
        with progress_bars() as progress:
            design = (
                pipeline.assess(problem) if job == "assess" else getattr(pipeline, job)(problem, progress, densities)
            )
            report(progress, "Elastic field", 0.0)
            try:
                return pipeline.review(design)
            except InputError as error:  # the design stands without it
                design.forces.warnings.append(f"The truss was not compared with the elastic field. {error}")
                return design
    except InputError as error:
        raise InputError(f"{request.file}: {error}") from None


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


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
