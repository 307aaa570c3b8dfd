"""Changes to single keys of a problem file, as `--set KEY=VALUE` gives them."""

from __future__ import annotations

import re
from typing import Any

from compas_stm.errors import InputError
from compas_stm.files.text import parse_toml

# Setting one of these replaces the other.
_ALTERNATIVES = {"concrete": "fck", "fck": "concrete", "steel": "fyk", "fyk": "steel"}


def parse_override(text: str) -> tuple[str, Any]:
    """Split KEY=VALUE. The value is read as TOML, or else as plain text."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {text} is not of the form KEY=VALUE, such as generate.cell=50.")
    try:
        return key.strip(), parse_toml(f"value = {value}")["value"]
    except InputError:
        return key.strip(), value.strip()


def apply_override(document: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key in place. An entry of a list goes by its name, or by its index from 0."""
    *path, last = [step for step in re.split(r"[.\[\]]", key) if step] or [key]
    table: Any = document
    for step in path:
        slot = _slot(table, step, key)
        table = table.setdefault(slot, {}) if isinstance(table, dict) else table[slot]
    slot = _slot(table, last, key)
    table[slot] = value
    if path == ["materials"] and last in _ALTERNATIVES:
        table.pop(_ALTERNATIVES[last], None)


def _slot(table: Any, step: str, key: str) -> str | int:
    if isinstance(table, dict):
        return step
    if not isinstance(table, list):
        raise InputError(f"Cannot set {key}, as {table!r} has no key {step!r}.")
    names = [entry.get("name") if isinstance(entry, dict) else None for entry in table]
    if step in names:
        return names.index(step)
    if step.isdecimal() and int(step) < len(table):
        return int(step)
    choices = [repr(name) for name in names if name] + [f"an index from 0 to {len(table) - 1}"]
    raise InputError(f"Cannot set {key}, as there is no entry {step!r}; use {' or '.join(choices)}.")
