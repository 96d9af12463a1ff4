#!/usr/bin/env python3
"""Times kiwic in turn with its peers and prints ratios. docs/performance.md explains each part."""

import argparse
import filecmp
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("KIWIC_SHARED", ROOT.parent / "shared"))
DATA = Path(os.environ.get("KIWIC_DATA", SHARED / "data")).resolve()
WORK = ROOT / "target" / "bench"

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.mebibytes:.0f} MiB"


def run(command: Command) -> Cost:
    """Runs a command in the work folder, where maptool leaves its temporary files."""
    log = WORK / "last.log"
    if {"build", "--scheduler"} & set(command):
        # Replacing a disc includes comparing it with the old one, which is no part of making it.
        shutil.rmtree(WORK / command[command.index("-o") + 1], ignore_errors=True)
    with log.open("wb") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=WORK, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed; see {log}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def in_turn(commands: Mapping[str, Command | Callable[[], Cost]], rounds: int) -> dict[str, Cost]:
    """Alternates the commands, so that a drifting machine slows all alike; gives median times."""
    costs = [
        {name: it() if callable(it) else run(it) for name, it in commands.items()}
        for _ in range(rounds)
    ]
    medians = {
        name: Cost(
            statistics.median(cost[name].seconds for cost in costs),
            max(cost[name].mebibytes for cost in costs),
        )
        for name in commands
    }
    for name, cost in medians.items():
        print(f"  {name:<28}{cost}", flush=True)
    return medians


def ratio(what: str, slower: Cost, faster: Cost, target: str) -> None:
    print(f"  => {what}: {slower.seconds / faster.seconds:.2f} (target: {target})", flush=True)


def build(kiwic: Path, source: Path, *options: str, output: str = "disc") -> Command:
    return [kiwic, "build", source, "-o", output, "--quiet", *options]


def peers(kiwic: Path, source: Path) -> dict[str, Command]:
    return {
        "kiwic": build(kiwic, source),
        "maptool": ["maptool", "--protobuf", "-i", source, "navit.bin"],
        "osmium fileinfo": ["osmium", "fileinfo", "-e", source],
    }


def compare_with_peers(costs: Mapping[str, Cost]) -> None:
    ratio("maptool / kiwic", costs["maptool"], costs["kiwic"], "10 or more; 8 on Milan")
    ratio("kiwic / bare decode", costs["kiwic"], costs["osmium fileinfo"], "towards 3")


def made(name: str, command: Callable[[Path], Command]) -> Path:
    """An input that is made once and kept; its folder appears only when it is whole."""
    path = WORK / name.partition(".")[0] / name
    if not path.exists():
        partial = WORK / "partial"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir()
        run(command(partial / name))
        partial.rename(path.parent)
    return path


def enlarged(columns: int, rows: int) -> Path:
    malta = DATA / "osm/malta.osm.pbf"
    tool: Command = [ROOT / "scripts/tile_osm.py", malta, str(columns), str(rows), "0.45", "0.32"]
    return made(f"malta-{columns * rows}.osm.pbf", lambda path: [*tool, path])


def require_same_files(folder: str, other: str) -> None:
    for file in filter(Path.is_file, (WORK / folder).rglob("*")):
        twin = WORK / other / file.relative_to(WORK / folder)
        if not filecmp.cmp(file, twin, shallow=False):
            sys.exit(f"{twin} differs from {file}")


def small(kiwic: Path) -> None:
    for name in ("malta", "milan"):
        print(name)
        compare_with_peers(in_turn(peers(kiwic, DATA / f"osm/{name}.osm.pbf"), rounds=9))


def large(kiwic: Path) -> None:
    source = enlarged(8, 7)
    print("56 Maltas")
    near = ["--from", "14.5136,35.8968", "--to", "14.4890,35.9000"]
    commands: dict[str, Command] = {
        **peers(kiwic, source),
        "kiwic --memory 512M": build(kiwic, source, "--memory", "512M", output="disc-512"),
        "kiwic verify": [kiwic, "verify", "disc"],
        "kiwic inspect --at": [kiwic, "inspect", "disc", "--at", near[1]],
        "kiwic route": [kiwic, "route", "disc", *near],
    }
    searches: dict[str, Command] = {
        "search for an address": [kiwic, "search", "disc", "1 Triq ir-Repubblika, Valletta"],
        "search with a mistake": [kiwic, "search", "disc", "Triq il-Kbria"],
        "search for a category": [kiwic, "search", "disc", "--category", "fuel", "--near", near[1]],
    }
    costs = in_turn(commands, rounds=3)
    compare_with_peers(costs)
    ratio("verify / build", costs["kiwic verify"], costs["kiwic"], "under 1")
    slowest = max(in_turn(searches, rounds=5).values(), key=lambda cost: cost.seconds)
    ratio("build / slowest search", costs["kiwic"], slowest, "100 or more")
    by_threads = {
        f"kiwic --threads {count}": build(kiwic, source, "--threads", count, output=f"disc-{count}")
        for count in "12"
    }
    one, two = in_turn(by_threads, rounds=5).values()
    ratio("one thread / two", one, two, "1.7 or more")
    for other in ("disc-1", "disc-2", "disc-512"):
        require_same_files("disc", other)
    print("  => all four builds have the same bytes")


def continent(kiwic: Path) -> None:
    print("552 Maltas")
    budget = ["--memory", "1500M"]
    commands = {
        "56 Maltas": build(kiwic, enlarged(8, 7)),
        "56 under the budget": build(kiwic, enlarged(8, 7), *budget),
        "552 under the budget": build(kiwic, enlarged(24, 23), *budget, output="disc-1500"),
        "552 Maltas": build(kiwic, enlarged(24, 23)),
    }
    tenth, bound_tenth, bound, _ = in_turn(commands, rounds=1).values()
    print(f"  => memory under the budget: {bound.mebibytes:.0f} MiB (target: 1500 or less)")
    ratio("552 under the budget / 56", bound, tenth, "12 or less")
    ratio("552 / 56, both under the budget", bound, bound_tenth, "12 or less")
    require_same_files("disc", "disc-1500")
    print("  => both builds of 552 have the same bytes")


def scaling(kiwic: Path) -> None:
    def country(links: int) -> Path:
        synth: Command = [kiwic, "synth", "--seed", "1", "--links", str(links), "-o"]
        return made(f"synth-{links}.osm.pbf", lambda path: [*synth, path])

    def shapefile(links: int) -> Path:
        source = country(links)
        query = "SELECT name, highway FROM lines WHERE highway IS NOT NULL"
        return made(f"roads-{links}.shp", lambda path: ["ogr2ogr", "-sql", query, path, source])

    series = {
        "copies of Malta": [enlarged(5, 1), enlarged(10, 5)],
        "one connected network": [country(500_000), country(5_000_000)],
        "a Shapefile": [shapefile(300_000), shapefile(3_000_000)],
    }
    for what, sources in series.items():
        print(what)
        tenth, whole = in_turn({path.name: build(kiwic, path) for path in sources}, 3).values()
        ratio("ten times the input", whole, tenth, "12 or less")


def malta_clip(column: int, row: int) -> list[float]:
    east, north = 0.45 * column, 0.32 * row
    return [round(edge, 2) for edge in (14.16 + east, 35.78 + north, 14.6 + east, 36.09 + north)]


def clipped(kiwic: Path) -> None:
    print("one Malta of 56")
    clip = f"clip={malta_clip(3, 3)}"
    commands = {
        "Malta alone": build(kiwic, DATA / "osm/malta.osm.pbf"),
        "clipped": build(kiwic, enlarged(8, 7), "--set", clip),
    }
    alone, one = in_turn(commands, rounds=3).values()
    most = 2 * alone.mebibytes + 20
    print(f"  => memory of the clip: {one.mebibytes:.0f} MiB (target: {most:.0f} or less)")


@contextmanager
def workers(python: str, count: int) -> Iterator[str]:
    """The address of a Dask cluster on loopback that is running already, as a build server's is."""
    program = (
        "import distributed, sys\n"
        f"with distributed.LocalCluster(n_workers={count}, threads_per_worker=1, host='127.0.0.1',"
        " dashboard_address='127.0.0.1:0', worker_dashboard_address='127.0.0.1:0') as cluster:\n"
        "    print(cluster.scheduler_address, flush=True)\n"
        "    sys.stdin.read()"
    )
    pipe = subprocess.PIPE
    with subprocess.Popen([python, "-c", program], stdin=pipe, stdout=pipe, text=True) as process:
        assert process.stdout is not None
        yield process.stdout.readline().strip()


def cluster(kiwic: Path) -> None:
    print("56 Maltas as eight editions")
    project = WORK / "editions.toml"
    editions = "".join(
        f"[[editions]]\nname = 'e{n}'\nclip = {malta_clip(n, 0)[:2] + malta_clip(n, 6)[2:]}\n"
        for n in range(8)
    )
    project.write_text(f"version = 1\nsources = ['{enlarged(8, 7)}']\n{editions}")
    python = os.environ.get("KIWIC_PYTHON", sys.executable)
    driver: Command = [python, ROOT / "python/kiwic/cluster.py", project, "--kiwic", kiwic]

    def on_cluster(count: int) -> Cost:
        # Only this cluster runs meanwhile: an idle one takes a tenth of a core.
        with workers(python, count) as address:
            options = f"--scheduler {address} --threads 1 --work work -o release-{count}"
            return run([*driver, *options.split()])

    commands: dict[str, Command | Callable[[], Cost]] = {
        "1 of one thread": lambda: on_cluster(1),
        "2 of one thread": lambda: on_cluster(2),
        "the cut alone": [kiwic, "stage", "cut", project, "--work=work", "--threads=1"],
        "build": build(kiwic, project, output="release"),
    }
    one, two, *_ = in_turn(commands, rounds=5).values()
    ratio("one worker / two", one, two, "1.7 or more")
    for edition in range(8):
        require_same_files(f"release/e{edition}", f"release-2/e{edition}")


def shards(kiwic: Path) -> None:
    print("the map of 56 Maltas in shards")
    run([kiwic, "stage", "ingest", enlarged(8, 7), "--work", "work"])
    parcels: Command = [kiwic, "stage", "parcels", "--work", "work", "--shard"]
    shares = ["1/1", *(f"{number}/8" for number in range(1, 9))]
    whole, *each = in_turn({share: [*parcels, share] for share in shares}, 5).values()
    each.sort(key=lambda cost: cost.seconds)
    ratio("the median shard of 8 / all", each[4], whole, "0.2 or less")
    ratio("the slowest shard of 8 / all", each[-1], whole, "0.2 or less")


PARTS = {it.__name__: it for it in (small, large, clipped, cluster, shards, continent, scaling)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kiwic", type=Path, help="a release build")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    arguments = parser.parse_args()
    if unknown := [part for part in arguments.parts if part not in PARTS]:
        parser.error(f"no such part: {', '.join(unknown)}")
    if missing := [tool for tool in ("maptool", "osmium", "ogr2ogr") if not shutil.which(tool)]:
        sys.exit(f"needs {', '.join(missing)}; see docs/development.md")
    if not DATA.is_dir():
        sys.exit(f"{DATA} is missing; see docs/development.md")
    WORK.mkdir(parents=True, exist_ok=True)
    for part in arguments.parts or PARTS:
        PARTS[part](arguments.kiwic.resolve())


if __name__ == "__main__":
    main()
