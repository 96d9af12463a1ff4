#!/usr/bin/env python3
"""Makes a large source of copies of an extract, side by side. No road joins them. Needs osmium.

A PBF file stores lists as differences, so a copy differs only in the first number of each.
"""

import argparse
import struct
import subprocess
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

# Each copy's ids start at a multiple of this.
ID_STEP = 10**7
UNITS_IN_A_DEGREE = 10**7

# The numbers of fields in osmformat.proto.
GROUP, NODES, WAY, RELATION = 2, 2, 3, 4
# For each kind of element, its lists that move, and by which part of a shift.
MOVING_LISTS = {NODES: {1: 0, 9: 1, 8: 2}, WAY: {8: 0}, RELATION: {9: 0}}

# What is added to ids, longitudes and latitudes.
Shift = tuple[int, int, int]
Field = tuple[int, int | bytes]


def varint(number: int) -> bytes:
    encoded = bytearray()
    while number > 0x7F:
        encoded.append(number & 0x7F | 0x80)
        number >>= 7
    encoded.append(number)
    return bytes(encoded)


def read_varint(data: bytes, at: int) -> tuple[int, int]:
    """The number, and where it ends."""
    end = next(end for end in range(at, len(data)) if data[end] < 0x80) + 1
    return sum((byte & 0x7F) << 7 * place for place, byte in enumerate(data[at:end])), end


def fields(message: bytes) -> Iterator[Field]:
    at = 0
    while at < len(message):
        key, at = read_varint(message, at)
        value, at = read_varint(message, at)
        yield key >> 3, message[at : at + value] if key & 7 else value
        at += value if key & 7 else 0


def parts(message: bytes, wanted: int) -> list[bytes]:
    return [it for number, it in fields(message) if number == wanted and isinstance(it, bytes)]


def field(number: int, value: int | bytes) -> bytes:
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def movable(kind: int, element: bytes) -> Callable[[Shift], bytes]:
    """Takes an element apart once, for all of its copies."""
    own_id, lists, fixed = None, [], b""
    for number, value in fields(element):
        if isinstance(value, int) and number == 1:
            own_id = value
        elif isinstance(value, bytes) and value and number in MOVING_LISTS[kind]:
            first, end = read_varint(value, 0)
            lists.append((number, first >> 1 ^ -(first & 1), value[end:]))
        else:
            fixed += field(number, value)

    def moved(shift: Shift) -> bytes:
        copy = (b"" if own_id is None else field(1, own_id + shift[0])) + fixed
        for number, first, rest in lists:
            first += shift[MOVING_LISTS[kind][number]]
            copy += field(number, varint(first << 1 ^ first >> 63) + rest)
        return field(kind, copy)

    return moved


@dataclass(frozen=True)
class Block:
    """osmium writes one group, of one kind of element, after the table of strings."""

    kind: int
    strings: bytes
    elements: list[Callable[[Shift], bytes]]

    @classmethod
    def of(cls, content: bytes) -> "Block":
        (strings,), (group,) = parts(content, 1), parts(content, GROUP)
        kind, _ = next(fields(group))
        return cls(kind, strings, [movable(kind, it) for it in parts(group, kind)])

    def moved(self, shift: Shift) -> bytes:
        return field(1, self.strings) + field(GROUP, b"".join(it(shift) for it in self.elements))


def contents(source: str) -> Iterator[bytes]:
    """The blocks of the source, with ids from 1, the header first."""
    form = "pbf,add_metadata=false,pbf_compression=none"
    file, at = subprocess.check_output(["osmium", "renumber", "-f", form, source]), 0
    while at < len(file):
        start = at + 4 + struct.unpack_from(">I", file, at)[0]
        at = start + int(dict(fields(file[at + 4 : start]))[3])
        yield from parts(file[start:at], 1)


def framed(kind: bytes, content: bytes) -> bytes:
    blob = field(2, len(content)) + field(3, zlib.compress(content))
    header = field(1, kind) + field(3, len(blob))
    return struct.pack(">I", len(header)) + header + blob


def tiled(source: str, shifts: list[Shift]) -> Iterator[bytes]:
    """All nodes, then all ways, then all relations, as readers of sorted files expect."""
    _, *blocks = contents(source)
    yield framed(b"OSMHeader", field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes"))
    movables = [Block.of(content) for content in blocks]
    for kind in MOVING_LISTS:
        for shift in shifts:
            yield from (framed(b"OSMData", it.moved(shift)) for it in movables if it.kind == kind)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help="a sorted extract of fewer than ten million nodes")
    parser.add_argument("columns", type=int)
    parser.add_argument("rows", type=int)
    parser.add_argument("width", type=float, help="degrees of longitude from copy to copy")
    parser.add_argument("height", type=float, help="degrees of latitude from copy to copy")
    parser.add_argument("output", help="the .osm.pbf file to write")
    options = parser.parse_args()
    east, north = (round(it * UNITS_IN_A_DEGREE) for it in (options.width, options.height))
    shifts = [
        (copy * ID_STEP, copy % options.columns * east, copy // options.columns * north)
        for copy in range(options.columns * options.rows)
    ]
    with open(options.output, "wb") as output:
        output.writelines(tiled(options.source, shifts))


if __name__ == "__main__":
    main()
