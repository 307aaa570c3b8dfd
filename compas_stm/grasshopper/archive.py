"""Grasshopper's archives: a tree of named chunks and typed items, as binary (.ghuser) or as XML (.ghx)."""

from __future__ import annotations

import base64
import struct
import zlib
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID
from xml.etree import ElementTree

TYPE_CODES = {"bool": 1, "int32": 3, "single": 5, "double": 6, "date": 8, "guid": 9, "string": 10, "bytearray": 20}
TYPE_CODES |= {"drawing_point": 30, "drawing_pointf": 31, "drawing_rectanglef": 35, "drawing_color": 36}
TYPE_CODES |= {"drawing_bitmap": 37, "version": 80}

_KINDS = {bool: "bool", int: "int32", float: "double", UUID: "guid", str: "string", bytes: "bytearray"}
_FIELDS = {"drawing_point": "XY", "drawing_pointf": "XY", "drawing_rectanglef": "XYWH", "drawing_color": ["ARGB"]}
_FIELDS |= {"version": ["Major", "Minor", "Revision"], "drawing_bitmap": ["bitmap"]}


@dataclass
class Chunk:
    name: str
    index: int = -1
    items: list[tuple[str, int, str, Any]] = field(default_factory=list)
    chunks: list[Chunk] = field(default_factory=list)

    def set(self, **values: Any) -> Chunk:
        """Items whose kinds follow from their Python types."""
        for name, value in values.items():
            self.put(name, value)
        return self

    def put(self, name: str, value: Any, kind: str | None = None, index: int = -1) -> Chunk:
        self.items.append((name, index, kind or _KINDS[type(value)], value))
        return self

    def add(self, name: str, index: int = -1) -> Chunk:
        self.chunks.append(Chunk(name, index))
        return self.chunks[-1]

    def to_binary(self) -> bytes:
        deflate = zlib.compressobj(wbits=-15)
        return deflate.compress(self.packed()) + deflate.flush()

    def packed(self) -> bytes:
        parts = [_text(self.name), struct.pack("<iii", self.index, len(self.items), len(self.chunks))]
        for name, index, kind, value in self._sorted_items():
            parts += [_text(name), struct.pack("<ii", index, TYPE_CODES[kind]), _packed(kind, value)]
        return b"".join([*parts, *(chunk.packed() for chunk in self.chunks)])

    def to_xml(self) -> str:
        root = self._element("Archive")
        ElementTree.indent(root)
        return (
            '<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
        )

    def _sorted_items(self) -> list[tuple[str, int, str, Any]]:
        return sorted(self.items, key=lambda item: (item[0].lower(), item[1]))

    def _element(self, tag: str) -> ElementTree.Element:
        element = ElementTree.Element(tag, _naming(self.name, self.index))
        if self.items:
            items = ElementTree.SubElement(element, "items", count=str(len(self.items)))
            for name, index, kind, value in self._sorted_items():
                typing = {"type_name": f"gh_{kind}", "type_code": str(TYPE_CODES[kind])}
                _fill(ElementTree.SubElement(items, "item", _naming(name, index) | typing), kind, value)
        if self.chunks:
            ElementTree.SubElement(element, "chunks", count=str(len(self.chunks))).extend(
                [c._element("chunk") for c in self.chunks]
            )
        return element


def _naming(name: str, index: int) -> dict[str, str]:
    return {"name": name} if index < 0 else {"name": name, "index": str(index)}


def _fill(item: ElementTree.Element, kind: str, value: Any) -> None:
    if kind == "drawing_bitmap":
        ElementTree.SubElement(item, "bitmap", length=str(len(value))).text = base64.b64encode(value).decode()
    elif kind in _FIELDS:
        for name, part in zip(_FIELDS[kind], value):
            ElementTree.SubElement(item, name).text = str(part)
    else:
        item.text = str(value).lower() if kind == "bool" else str(value)


def _packed(kind: str, value: Any) -> bytes:
    if kind in ("bytearray", "drawing_bitmap"):
        return struct.pack("<i", len(value)) + value
    if kind in ("guid", "string"):
        return value.bytes_le if kind == "guid" else _text(value)
    return struct.pack({"bool": "<?", "int32": "<i", "double": "<d"}[kind], value)


def _text(text: str) -> bytes:
    """UTF-8 after its length in groups of seven bits, as .NET writes a string."""
    data, prefix = text.encode(), bytearray()
    length = len(data)
    while length >= 0x80:
        prefix.append(length & 0x7F | 0x80)
        length >>= 7
    return bytes([*prefix, length]) + data
