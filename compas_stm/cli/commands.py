"""The commands and their flags."""

from pathlib import Path
from typing import Annotated, Any, Optional

import typer

import compas_stm
from compas_stm.cli.exits import exit_codes

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

File = Annotated[Path, typer.Argument(help="A problem file.", metavar="FILE", show_default=False)]
Output = Annotated[Path, typer.Option("--output", "-o", help="Folder for the files.", metavar="DIR")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else, on standard output.")]
Overrides = Annotated[
    Optional[list[str]],
    typer.Option("--set", help="Override one key, such as materials.concrete=C40/50. Repeatable.", metavar="KEY=VALUE"),
]
Densities = Annotated[
    Optional[Path],
    typer.Option(help="Trace the truss from this image (dark is material) or .npy array.", metavar="FILE"),
]
Stages = Annotated[bool, typer.Option("--stages", help="Also draw the stresses, densities, skeleton and convergence.")]
RESULTS = Path("results")


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(compas_stm.__version__)
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """Strut-and-tie design of concrete members in true 3D. Units are mm, kN and MPa.

    Exit status: 0 every check passes; 1 a check fails or there is no valid truss; 2 bad input.
    """


@app.command()
def design(
    file: File,
    output: Output = RESULTS,
    json: Json = False,
    overrides: Overrides = None,
    densities: Densities = None,
    stages: Stages = False,
) -> None:
    """Find a truss, build its nodal zones and struts, check them and size the ties."""
    _run("design", file, output, json, overrides, densities, stages)


@app.command()
def generate(
    file: File,
    output: Output = RESULTS,
    json: Json = False,
    overrides: Overrides = None,
    densities: Densities = None,
    stages: Stages = False,
) -> None:
    """Stop at a truss in equilibrium, with no code checks."""
    _run("generate", file, output, json, overrides, densities, stages)


@app.command()
def assess(file: File, output: Output = RESULTS, json: Json = False, overrides: Overrides = None) -> None:
    """Find the load factor of a truss with the steel that the file provides."""
    _run("assess", file, output, json, overrides)


@app.command()
def compare(file: File, output: Output = RESULTS, json: Json = False, overrides: Overrides = None) -> None:
    """Set the file's own truss and those of the generators side by side."""
    _run("compare", file, output, json, overrides)


@app.command()
def example(
    name: Annotated[Optional[str], typer.Argument(help="Leave out to list them.", metavar="[NAME]")] = None,
) -> None:
    """List the shipped problems, or write one into the current folder."""
    from compas_stm.cli import examples

    with exit_codes():
        examples.show_list() if name is None else examples.write(name)


def _run(job: str, *given: Any) -> None:
    with exit_codes():
        from compas_stm.cli import jobs

        request = jobs.Request(*given)
        raise typer.Exit(jobs.compare(request) if job == "compare" else jobs.run(job, request))
