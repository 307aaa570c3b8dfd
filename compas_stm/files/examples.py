"""The problems that ship with the package."""

from __future__ import annotations

import difflib
from pathlib import Path

from compas_stm.errors import InputError

_FOLDER = Path(__file__).parent.parent / "problems"


def example_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def example_path(name: str) -> Path:
    """The problem file of a shipped example, such as "pile_cap"."""
    stem = name.removesuffix(".toml")
    if stem not in example_names():
        nearest = difflib.get_close_matches(stem, example_names(), n=1)
        cure = f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(example_names())}."
        raise InputError(f"There is no example {name!r}; {cure}")
    return _FOLDER / f"{stem}.toml"
