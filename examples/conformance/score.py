#!/usr/bin/env python3
"""Scores a KIWI reader on the conformance suite. Needs no kiwic.

    score.py SUITE READER [ARGUMENT...]

The reader runs once for each disc, with the disc's folder as its last argument
and the questions on standard input. docs/conformance.md has the protocol.
"""

import json
import math
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]

QUESTIONS = {"lookups": ("level", "position"), "routes": ("from", "to")}
MEASURES = ("distance_m", "duration_s")
REFUSED = 1
SECONDS_FOR_A_DISC = 30


def ask(reader: list[str], disc: Path, expect: Json) -> tuple[int | None, Json]:
    """Returns the reader's exit status, None if it hangs, and its answers."""
    questions = {
        kind: [{key: item[key] for key in keys} for item in expect[kind]]
        for kind, keys in QUESTIONS.items()
    }
    try:
        run = subprocess.run(
            [*reader, str(disc)],
            input=json.dumps(questions).encode(),
            capture_output=True,
            timeout=SECONDS_FOR_A_DISC,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return None, {}
    try:
        answers = json.loads(run.stdout)
    except ValueError:
        answers = {}
    return run.returncode, answers if isinstance(answers, dict) else {}


def agrees(key: str, expected: object, found: object) -> bool:
    """Lengths and times may be 1% off; link ids may be left out of a route."""
    if key in MEASURES and isinstance(expected, float):
        return isinstance(found, int | float) and math.isclose(expected, found, rel_tol=0.01)
    is_free = key == "duration_s" or (key == "links" and found is None)
    return is_free or expected == found


def marks(fixture: Json, status: int | None, answers: Json) -> Iterator[tuple[str, str]]:
    """Yields a category for each point, with what is wrong or an empty text."""
    ending = "hangs" if status is None else f"exit status {status}"
    if "breaks" in fixture:
        yield "broken discs survived", "" if status in (0, REFUSED) else ending
        yield "broken discs refused", "" if status == REFUSED else ending
        return
    yield "valid discs accepted", "" if status == 0 else ending
    for kind, question in QUESTIONS.items():
        given = answers.get(kind)
        for index, expected in enumerate(fixture["expect"][kind]):
            found = given[index] if isinstance(given, list) and index < len(given) else None
            if not isinstance(found, dict):
                yield kind, f"{index}: no answer"
                continue
            wrong = [
                f"{index}: {key} is {found.get(key)}, not {value}"
                for key, value in expected.items()
                if key not in question and not agrees(key, value, found.get(key))
            ]
            yield kind, "; ".join(wrong)


def main() -> int:
    if len(sys.argv) < 3:
        print(__doc__, file=sys.stderr)
        return 2
    suite, reader = Path(sys.argv[1]), sys.argv[2:]
    manifest = json.loads((suite / "manifest.json").read_bytes())
    points: Counter[str] = Counter()
    possible: Counter[str] = Counter()
    for fixture in manifest["fixtures"]:
        status, answers = ask(reader, suite / fixture["path"], fixture["expect"])
        for category, wrong in marks(fixture, status, answers):
            possible[category] += 1
            points[category] += not wrong
            if wrong:
                print(f"{fixture['path']}: {category}: {wrong}", file=sys.stderr)
    for category, count in possible.items():
        print(f"{category}: {points[category]} of {count}")
    return 0 if points == possible else 1


if __name__ == "__main__":
    sys.exit(main())
