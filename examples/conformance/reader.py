#!/usr/bin/env python3
"""The least KIWI reader that answers the suite's look-ups. It finds no routes.

It follows chapters 5, 6 and 9 and shares no code with kiwic. Start your own
adapter for score.py from it.
"""

import json
import sys
from pathlib import Path
from typing import Any

Json = dict[str, Any]

MAIN_FILE = "ALLDATA.KWI"
EIGHTHS_IN_A_DEGREE = 28_800
STORAGE_RECORD_SIZE = {0: 6, 1: 8, 2: 8, 100: 18}


def number(data: bytes, at: int, size: int = 2) -> int:
    if at + size > len(data):
        raise ValueError("a field lies past the end of its frame")
    return int.from_bytes(data[at : at + size], "big")


def degrees(data: bytes, at: int) -> float:
    field = number(data, at, 3)
    return (field & 0x7FFFFF) / EIGHTHS_IN_A_DEGREE * (-1 if field >> 23 else 1)


def level_number(word: int) -> int:
    return (word >> 10 ^ 32) - 32


class Disc:
    def __init__(self, folder: Path) -> None:
        self.files = {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}
        volume = self.files[MAIN_FILE]
        self.logical_sector, self.sector = number(volume, 472), number(volume, 474)
        self.parcel_header = self.read(self.place(volume, 2048, named=True))
        self.region_header = self.read(self.place(volume, 2048 + 18, named=True))

    def place(self, data: bytes, at: int, named: bool) -> Json | None:
        """Decodes a sector address, a size and perhaps a file name."""
        address, size = number(data, at, 4), number(data, at + 4)
        name = data[at + 6 : at + 18].rstrip(b"\0").decode() if named else ""
        place = {
            "file": name or MAIN_FILE,
            "address": (address >> 8) * self.sector + (address & 63) * self.logical_sector,
            "size": size * self.logical_sector,
        }
        return place if size else None

    def read(self, place: Json | None) -> bytes:
        if place is None:
            return b""
        return self.files[place["file"]][place["address"] :][: place["size"]]

    def level_record(self, level: int) -> bytes:
        header = self.parcel_header
        size = 2 * number(header, 20)
        records = (header[30 + size * index :] for index in range(number(header, 26)))
        return {level_number(number(record, 0)): record for record in records}[level]

    def look_up(self, level: int, longitude: float, latitude: float) -> Json:
        header, record = self.parcel_header, self.level_record(level)
        north, south, west, east = (degrees(header, at) for at in (8, 11, 14, 17))
        y = (latitude - south) / (north - south)
        x = (longitude - west) % 360 / ((east - west) % 360 or 360)

        def descend(counts_at: int) -> int:
            """Numbers the cell that holds the position, and moves into it."""
            nonlocal x, y
            rows, columns = record[counts_at] + 1, record[counts_at + 1] + 1
            (row, y), (column, x) = divmod(y * rows, 1), divmod(x * columns, 1)
            return int(row) * columns + int(column)

        block_set, block, parcel = descend(24), descend(26), descend(28)
        answer: Json = {"block_set": block_set, "block": block, "parcel": parcel}
        set_at = 2 * number(record, 36) + 2 * number(header, 22) * block_set
        if number(header, set_at + 6, 4) == 0:
            return answer | {"regions": []}
        block_at = 2 * number(header, set_at + 2, 4) + 2 * number(header, 24) * block
        lists = self.read(self.place(header, block_at, named=bool(header[5] & 1)))

        def entry(list_at: int) -> Json | None:
            size = STORAGE_RECORD_SIZE[lists[1]]
            at = list_at + size * parcel
            if number(lists, at + 4) == 0 and number(lists, at, 4) != 0xFFFFFFFF:
                parts_at = 2 * number(lists, at, 4)
                if "part" not in answer:
                    answer["part"] = descend(28 + 2 * (lists[parts_at] & 3))
                at = parts_at + 4 + size * answer["part"]
            return self.place(lists, at, named=lists[1] == 100)

        map_place = entry(4) if lists and record[2] else None
        if lists and number(lists, 2) != 0xFFFF:
            answer["guidance"] = entry(2 * number(lists, 2))
        frame = self.read(map_place)
        entries = range(36, 36 + 4 * number(frame, 34), 4) if frame else range(0)
        listed = [(level_number(number(frame, at)), number(frame, at + 2)) for at in entries]
        answer["regions"] = [self.region(*region) for region in sorted(listed)]
        return answer | (map_place or {})

    def region(self, level: int, region: int) -> Json:
        header = self.region_header
        table, at = self.read(self.place(header, 8, named=True)), 0
        for index in range(number(header, 46, 1)):
            record = header[50 + 2 * number(header, 48) * index :]
            count, size = number(record, 2), 2 * number(record, 4)
            if level_number(number(record, 0)) == level:
                place = self.place(table, at + size * region + 18, named=header[3] == 100)
                return {"level": level, "number": region} | (place or {})
            at += count * size
        raise ValueError(f"no routing level {level}")


def main() -> int:
    questions = json.load(sys.stdin)
    try:
        disc = Disc(Path(sys.argv[1]))
        lookups = [disc.look_up(item["level"], *item["position"]) for item in questions["lookups"]]
    except (ArithmeticError, LookupError, ValueError) as error:
        print(error, file=sys.stderr)
        return 1
    json.dump({"lookups": lookups}, sys.stdout)
    return 0


if __name__ == "__main__":
    sys.exit(main())
