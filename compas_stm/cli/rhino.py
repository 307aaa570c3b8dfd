"""The commands that put compas_stm into Rhino."""

from pathlib import Path
from typing import Annotated, Optional

import typer

from compas_stm.cli.exits import exit_codes

rhino = typer.Typer(
    no_args_is_help=True, help="Put compas_stm and its Grasshopper components into Rhino.", rich_markup_mode=None
)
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
