"""Changes to single keys of a problem file, as `--set KEY=VALUE` gives them."""

from __future__ import annotations

import contextlib
import json
import re
from typing import Any

from compas_stm.errors import InputError
from compas_stm.files.text import parse_toml

# Setting one of these replaces the other.
_ALTERNATIVES = {"concrete": "fck", "fck": "concrete", "steel": "fyk", "fyk": "steel"}


def parse_override(text: str) -> tuple[str, Any]:
    """Split KEY=VALUE."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"The setting {text!r} is not of the form KEY=VALUE, such as generate.cell=50.")
    return key.strip(), parse_value(value)


def parse_value(text: str) -> Any:
    """As TOML, where a list needs no brackets; or else as plain text."""
    lowered = text.strip().lower()
    for candidate in (lowered if lowered in ("true", "false") else text, f"[{text}]"):
        with contextlib.suppress(InputError):
            return parse_toml(f"value = {candidate}")["value"]
    return text.strip()


def format_value(value: Any, bare: bool = True) -> str:
    """The text that `parse_value` reads as this value."""
    if isinstance(value, str):
        return value if bare and parse_value(value) == value else json.dumps(value, ensure_ascii=False)
    if isinstance(value, dict):
        pairs = (f"{format_value(key, False)} = {format_value(v, False)}" for key, v in value.items() if v is not None)
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, (bool, int, float)):
        return json.dumps(value).removesuffix(".0")
    listed = ", ".join(format_value(entry, False) for entry in value)
    return listed if bare and len(value) > 1 else f"[{listed}]"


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
