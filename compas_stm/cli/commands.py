"""The commands and their flags."""

from pathlib import Path
from typing import Annotated, Any, Optional

import typer

import compas_stm
from compas_stm.cli.exits import exit_codes

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

File = Annotated[
    Path, typer.Argument(help="A problem, in TOML or as a Rhino .3dm.", metavar="FILE", show_default=False)
]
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
NoBars = Annotated[bool, typer.Option("--no-bars", help="Stop at the ties' steel areas, and lay no bars.")]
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
    no_bars: NoBars = False,
) -> None:
    """Find a truss, build its nodal zones and struts, check them, and lay the bars."""
    _run("design", file, output, json, _with_bars(overrides, no_bars), densities, stages)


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
def verify(
    file: Annotated[
        Path, typer.Argument(help="A problem, or a saved .design.json.", metavar="FILE", show_default=False)
    ],
    output: Output = RESULTS,
    json: Json = False,
    overrides: Overrides = None,
    combination: Annotated[Optional[str], typer.Option(help="By default each in turn.", metavar="NAME")] = None,
    bare_ties: Annotated[bool, typer.Option("--bare-ties", help="Load the ties' steel, and lay no bars.")] = False,
    cell: Annotated[Optional[float], typer.Option(help="Grid size.", metavar="MM")] = None,
    steel_factor: Annotated[float, typer.Option(help="On the area of all the steel.", metavar="X")] = 1.0,
    fcm: Annotated[Optional[float], typer.Option(help="Mean strength; by default fck + 8.", metavar="MPA")] = None,
    rupture_strain: Annotated[float, typer.Option(help="At which a bar breaks.", metavar="X")] = 0.05,
) -> None:
    """Design, then load the reinforced member to failure by nonlinear finite elements."""
    with exit_codes():
        from compas_stm.cli import jobs

        settings = compas_stm.VerifySettings(combination, bare_ties, cell, steel_factor, fcm, rupture_strain)
        raise typer.Exit(jobs.verify(jobs.Request(file, output, json, overrides), settings))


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
    as_3dm: Annotated[bool, typer.Option("--3dm", help="Write it as a Rhino file to edit.")] = False,
) -> None:
    """List the shipped problems, or write one into the current folder."""
    with exit_codes():
        from compas_stm.cli import examples

        examples.show_list() if name is None else examples.write(name, as_3dm)


@app.command()
def view(
    file: Annotated[Optional[Path], typer.Argument(help="A problem or a saved design.", metavar="[FILE]")] = None,
    screenshot: Annotated[
        Optional[Path], typer.Option(help="Save the window as a picture and close it.", metavar="PNG")
    ] = None,
    zone: Annotated[bool, typer.Option("--zone", help="Explore one nodal zone on sliders, with no file.")] = False,
    overrides: Overrides = None,
) -> None:
    """Look at a design in 3D. A problem is designed first."""
    with exit_codes():
        from compas_stm.cli.viewing import view_file

        view_file(file, screenshot, zone, overrides)


rhino = typer.Typer(
    no_args_is_help=True, help="Put compas_stm and its Grasshopper components into Rhino.", rich_markup_mode=None
)
app.add_typer(rhino, name="rhino")
Version = Annotated[Optional[int], typer.Option("--rhino", min=8, max=9, help="8 or 9; by default the newest found.")]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Only show what would be done.")]


@rhino.command()
def install(version: Version = None, yes: Yes = False, dry_run: DryRun = False) -> None:
    """Install this copy of the package into Rhino's Python, and the components into Grasshopper."""
    _change_rhino("install", version, yes, dry_run)


@rhino.command()
def uninstall(version: Version = None, yes: Yes = False, dry_run: DryRun = False) -> None:
    """Remove what install put there, apart from the packages that it depends on."""
    _change_rhino("uninstall", version, yes, dry_run)


@rhino.command()
def package(folder: Annotated[Path, typer.Argument(help="Where to write it.")]) -> None:
    """Write the .ghuser files and the wheel as a folder for `yak build`."""
    with exit_codes():
        from compas_stm.grasshopper.packaging import write_yak_folder

        write_yak_folder(folder)
        typer.echo(f"Wrote {folder}. Run `yak build` there to make the package.")


def _change_rhino(action: str, version: Optional[int], yes: bool, dry_run: bool) -> None:
    with exit_codes():
        from compas_stm.grasshopper import installer

        steps = getattr(installer, f"{action}_steps")(installer.find_rhino(version))
        typer.echo("This will:\n" + "\n".join(f"  {step.description}" for step in steps))
        if not dry_run and (yes or typer.confirm("Go ahead?")):
            for step in steps:
                step.run()
            typer.echo("Done. Restart Rhino.")


def _with_bars(overrides: Optional[list[str]], no_bars: bool) -> list[str]:
    return [*(overrides or []), *["reinforcement.detail=false"] * no_bars]


def _run(job: str, *given: Any) -> None:
    with exit_codes():
        from compas_stm.cli import jobs

        request = jobs.Request(*given)
        raise typer.Exit(jobs.compare(request) if job == "compare" else jobs.run(job, request))
