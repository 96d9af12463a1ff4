"""Run the stages of a kiwic build on a Dask cluster whose workers share a folder.

    python build_on_dask.py --work /shared/work -o /shared/disc.iso /shared/project.toml

Without --scheduler, a cluster is started on this machine. Options that this script does not know,
such as --set, go to `kiwic stage ingest` with the sources.
"""

import argparse
import os
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import distributed

# Dask's client is not typed.
Client = Any

# With these, the data or the project is at fault, and a second try would end the same way.
FINAL_STATUSES = (0, 1, 2)
RETRIES = 2


def run_stage(command: Sequence[str], folder: str) -> tuple[int, str]:
    """Run one stage on a worker. Raise, so that Dask tries again, if the machine failed."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode not in FINAL_STATUSES:
        raise RuntimeError(f"{shlex.join(command)}: status {done.returncode}\n{done.stderr}")
    return done.returncode, done.stderr if done.returncode else done.stdout


def plan(options: argparse.Namespace, project: Sequence[str]) -> list[list[list[str]]]:
    """The rounds of a build. The commands of one round are independent of each other."""
    common = ["--work", options.work, "--progress", "none"]
    for name in ("threads", "memory"):
        if value := getattr(options, name):
            common += [f"--{name}", str(value)]

    def stage(name: str, *arguments: str) -> list[str]:
        return [options.kiwic, "stage", name, *common, *arguments]

    count = options.shards
    shards = [stage("parcels", "--shard", f"{index + 1}/{count}") for index in range(count)]
    release = ["--shards", str(count), "--output", options.output]
    release += ["--report", options.report] if options.report else []
    release += ["--strict"] if options.strict else []
    builders = [stage("regions"), stage("search"), *shards]
    return [[stage("ingest", *project)], builders, [stage("emit", *release)]]


def build(client: Client, rounds: list[list[list[str]]]) -> int:
    """Run the rounds in turn, and return the exit status of the build."""
    for commands in rounds:
        tasks = client.map(run_stage, commands, folder=os.getcwd(), pure=False, retries=RETRIES)
        for status, text in client.gather(tasks):
            print(text, end="", file=sys.stderr if status else sys.stdout)
            if status:
                return int(status)
    return 0


@contextmanager
def connect(options: argparse.Namespace) -> Iterator[Client]:
    """A client of the given scheduler, or of a new cluster that listens only on loopback."""
    dask: Any = distributed
    if options.scheduler:
        with dask.Client(options.scheduler) as client:
            yield client
        return
    with (
        dask.LocalCluster(
            n_workers=options.workers,
            # A worker runs one stage at a time; kiwic brings its own threads.
            threads_per_worker=1,
            host="127.0.0.1",
            protocol="tcp://",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        dask.Client(cluster) as client,
    ):
        yield client


def positive(text: str) -> int:
    """A whole number from 1."""
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main() -> int:
    """Build a disc as the command line says."""
    parser = argparse.ArgumentParser(
        usage="%(prog)s [options] --work DIR -o OUT SOURCE|PROJECT...",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--work", required=True, help="the folder that the stages share")
    parser.add_argument("-o", "--output", required=True, help="the folder or .iso to write")
    parser.add_argument("--report", help="where to write the JSON report")
    parser.add_argument("--strict", action="store_true", help="fail on any fault in the data")
    parser.add_argument("--shards", type=positive, default=4, help="shares of the map (4)")
    parser.add_argument("--scheduler", help="the address of a running Dask scheduler")
    parser.add_argument("--workers", type=positive, default=2, help="local workers to start (2)")
    parser.add_argument("--threads", type=positive, help="threads of each stage")
    parser.add_argument("--memory", help="memory budget of each stage, such as 4G")
    parser.add_argument("--kiwic", default="kiwic", help="the command, as the workers find it")
    options, project = parser.parse_known_args()
    try:
        with connect(options) as client:
            return build(client, plan(options, project))
    except (OSError, RuntimeError, distributed.KilledWorker) as error:
        print(f"error: {error}", file=sys.stderr)
        return 3


if __name__ == "__main__":
    sys.exit(main())
