"""Putting the package into Rhino's Python and the components into Grasshopper, as steps that can be shown first."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable, NamedTuple

from compas_stm.errors import InputError, StmError
from compas_stm.grasshopper.bundles import shipped_bundles
from compas_stm.grasshopper.packaging import write_components, write_wheel

_MAC_PLUGIN = "Plug-ins/Grasshopper (b45a29b1-4343-4035-989e-044e8580d9cf)"


class RhinoInstallation(NamedTuple):
    python: Path
    components: Path


class Step(NamedTuple):
    description: str
    run: Callable[[], None]


def find_rhino(version: int | None = None, platform: str | None = None) -> RhinoInstallation:
    platform, home = platform or sys.platform, Path.home()
    if platform not in ("win32", "darwin"):
        raise InputError(
            "Rhino runs on Windows and macOS only; use `compas-stm rhino package DIR` to make its files here."
        )
    for number in [version] if version else (9, 8):
        pythons = sorted(
            home.glob(f".rhinocode/py3*-rh{number}/" + ("python.exe" if platform == "win32" else "python3.*"))
        )
        if pythons:
            if platform == "win32":
                grasshopper = Path(os.environ.get("APPDATA", home / "AppData/Roaming")) / "Grasshopper"
            else:
                grasshopper = home / f"Library/Application Support/McNeel/Rhinoceros/{number}.0" / _MAC_PLUGIN
            return RhinoInstallation(pythons[0], grasshopper / "UserObjects" / "compas_stm")
    raise InputError(
        f"The Python of Rhino {version or '8 or 9'} is not in {home / '.rhinocode'}; "
        "start Rhino, run its ScriptEditor command once, and try again."
    )


def install_steps(rhino: RhinoInstallation) -> list[Step]:
    def install_package() -> None:
        with tempfile.TemporaryDirectory() as folder:
            wheel = str(write_wheel(Path(folder)))
            _pip(rhino, "install", "--only-binary", ":all:", wheel)
            _pip(
                rhino, "install", "--force-reinstall", "--no-deps", wheel
            )  # the first keeps a copy of the same version

    def install_components() -> None:
        _remove_components(rhino)
        write_components(rhino.components)

    return [
        Step(f"install this copy of compas_stm, and the packages that it needs, into {rhino.python}", install_package),
        Step(f"write {len(shipped_bundles())} components to {rhino.components}", install_components),
    ]


def uninstall_steps(rhino: RhinoInstallation) -> list[Step]:
    return [
        Step(f"remove compas_stm from {rhino.python}", lambda: _pip(rhino, "uninstall", "--yes", "compas_stm")),
        Step(f"remove its components from {rhino.components}", lambda: _remove_components(rhino)),
    ]


def _remove_components(rhino: RhinoInstallation) -> None:
    """Only our own: the user may have saved others beside them."""
    try:
        for path in rhino.components.glob("Stm_*.ghuser"):
            path.unlink()
        if rhino.components.is_dir() and not any(rhino.components.iterdir()):
            rhino.components.rmdir()
    except OSError as error:
        raise StmError(f"{error.filename} cannot be removed ({error.strerror}); close Rhino and try again.") from None


def _pip(rhino: RhinoInstallation, *arguments: str) -> None:
    try:
        status = subprocess.run([str(rhino.python), "-m", "pip", *arguments], check=False).returncode
    except OSError as error:
        raise StmError(f"{rhino.python} does not start ({error.strerror}); run Rhino's ScriptEditor once.") from None
    if status:
        raise StmError("pip failed, as it says above; close Rhino, which locks its packages, and try again.")
