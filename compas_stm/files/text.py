"""Reading text files as editors save them."""

from __future__ import annotations

import codecs
import sys
from pathlib import Path
from typing import Any

from compas_stm.errors import InputError

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


def is_3dm(path: Path) -> bool:
    return path.suffix.lower() == ".3dm"


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"The file cannot be read ({error.strerror}); check its path.") from None


def read_text(path: Path) -> str:
    """A file's text, from UTF-8 or from UTF-16 with a byte-order mark."""
    content = read_bytes(path)
    encoding = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not UTF-8 text; save the file as UTF-8.") from None


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"This is not valid TOML: {error}.") from None
