#!/usr/bin/env python3
"""Makes a large source of copies of an extract, side by side. No road joins them. Needs osmium."""

import argparse
import re
import subprocess
from collections.abc import Iterator

# Each copy's ids start at a multiple of this.
ID_STEP = 10**7
PLAIN = "add_metadata=false"
REFERENCE = re.compile(r"(?<=[NM,][nwr])\d+")


def moved(line: str, copy: int, shift: tuple[float, float]) -> str:
    """One element in osmium's OPL format, whose fields hold no spaces, as the given copy has it."""
    name, tags, *rest = line.split(" ")
    if name[0] == "n":
        rest = [f"{it[0]}{float(it[1:]) + by:.7f}" for it, by in zip(rest, shift, strict=True)]
    else:
        rest = [REFERENCE.sub(lambda old: str(int(old[0]) + copy * ID_STEP), rest[0])]
    return f"{name[0]}{int(name[1:]) + copy * ID_STEP} {tags} {' '.join(rest)}\n"


def tiled(options: argparse.Namespace) -> Iterator[str]:
    """All nodes, then all ways, then all relations, as readers of sorted files expect."""
    command = ["osmium", "renumber", "-f", f"opl,{PLAIN}", options.source]
    lines = subprocess.check_output(command, encoding="utf-8").rstrip("\n").split("\n")
    for kind in "nwr":
        elements = [line for line in lines if line[0] == kind]
        for copy in range(options.columns * options.rows):
            row, column = divmod(copy, options.columns)
            shift = (column * options.width, row * options.height)
            yield "".join(moved(line, copy, shift) for line in elements)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help="a sorted extract of fewer than ten million nodes")
    parser.add_argument("columns", type=int)
    parser.add_argument("rows", type=int)
    parser.add_argument("width", type=float, help="degrees of longitude from copy to copy")
    parser.add_argument("height", type=float, help="degrees of latitude from copy to copy")
    parser.add_argument("output", help="the .osm.pbf file to write")
    options = parser.parse_args()
    command = ["osmium", "cat", "-F", "opl", "-f", f"pbf,{PLAIN}", "-o", options.output]
    with subprocess.Popen(command, stdin=subprocess.PIPE, encoding="utf-8") as writer:
        assert writer.stdin is not None
        writer.stdin.writelines(tiled(options))
    return writer.returncode


if __name__ == "__main__":
    raise SystemExit(main())
