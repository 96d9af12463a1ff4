"""Build a disc, or every edition of a release, on a Dask cluster whose workers share a folder.

    python -m kiwic.cluster --work /shared/work -o /shared/release /shared/project.toml

Without --scheduler, a cluster is started on this machine. Options that describe the project,
such as --set, go to kiwic with the sources.
"""

import argparse
import os
import shlex
import subprocess
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import distributed

# Dask's client is not typed.
Client = Any

# With these, the data or the project is at fault, and a second try would end the same way.
FINAL_STATUSES = (0, 1, 2)
MACHINE_FAILED = 3
RETRIES = 2
DATE_VARIABLE = "SOURCE_DATE_EPOCH"
SHARDS_OF_A_LONE_DISC = 4

Command = list[str]
# The exit status, the standard output and the standard error.
Outcome = tuple[int, str, str]


def run_stage(command: Sequence[str], folder: str, date: str | None) -> Outcome:
    """Run one stage on a worker. Raise, so that Dask tries again, if the machine failed."""
    # pip puts the binary among the scripts of the worker's Python, which need not be on its path.
    path = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])
    environment = {**os.environ, "PATH": path}
    # The date of the discs is the driver's, whatever the worker was started with.
    environment.pop(DATE_VARIABLE, None)
    if date is not None:
        environment[DATE_VARIABLE] = date
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=False
    )
    if done.returncode not in FINAL_STATUSES:
        raise RuntimeError(f"{shlex.join(command)}: status {done.returncode}\n{done.stderr}")
    return done.returncode, done.stdout, done.stderr


@dataclass(frozen=True)
class Job:
    """What to build, and where."""

    options: argparse.Namespace
    project: Sequence[str]
    work: str
    output: str
    report: str | None

    def command(self, *arguments: str) -> Command:
        command = [self.options.kiwic, *arguments, "--progress", "none"]
        for name in ("threads", "memory"):
            if value := getattr(self.options, name):
                command += [f"--{name}", str(value)]
        return command

    def stage(self, name: str, *arguments: str) -> Command:
        return self.command("stage", name, "--work", self.work, *arguments)

    def destination(self) -> list[str]:
        report = ["--report", self.report] if self.report else []
        return ["--output", self.output, *report, *["--strict"] * self.options.strict]

    def stages(self, count: int, *for_emit: str) -> list[list[Command]]:
        """The rounds of one disc. The commands of a round are independent of each other."""
        shards = [self.stage("parcels", "--shard", f"{n + 1}/{count}") for n in range(count)]
        return [
            [self.stage("ingest", *self.project)],
            [self.stage("regions"), self.stage("search"), *shards],
            [self.stage("emit", "--shards", str(count), *self.destination(), *for_emit)],
        ]

    def edition(self, name: str) -> list[list[Command]]:
        """The rounds of one edition: a single command, unless it is to be sharded."""
        one = replace(self, project=[*self.project, "--edition", name], report=None)
        if (self.options.shards or 1) == 1:
            return [[one.command("build", *one.project, "--work", one.work, *one.destination())]]
        own_work = os.path.join(self.work, name.removesuffix(".iso"))
        return replace(one, work=own_work).stages(self.options.shards, "--edition", name)


def run(client: Client, rounds: list[list[Command]]) -> Outcome:
    """Run the rounds in turn up to the first failure; return its status and what was printed."""
    printed = warned = ""
    setting = {"folder": os.getcwd(), "date": os.environ.get(DATE_VARIABLE)}
    for commands in rounds:
        tasks = client.map(run_stage, commands, **setting, pure=False, retries=RETRIES)
        try:
            outcomes: list[Outcome] = client.gather(tasks)
        except (OSError, RuntimeError, distributed.KilledWorker) as error:
            return MACHINE_FAILED, "", f"{warned}error: {error}\n"
        for status, output, errors in outcomes:
            printed, warned = printed + output, warned + errors
            if status:
                return status, "", warned
    return 0, printed, warned


def show(status: int, output: str, errors: str) -> int:
    print(output, end="", flush=True)
    print(errors, end="", file=sys.stderr, flush=True)
    return status


def build(client: Client, job: Job) -> int:
    """Build all that the project describes, and return the exit status."""
    status, listed, errors = run(client, [[job.stage("cut", *job.project)]])
    if show(status, "", errors):
        return status
    if not (names := listed.split()):
        return show(*run(client, job.stages(job.options.shards or SHARDS_OF_A_LONE_DISC)))
    with ThreadPoolExecutor(len(names)) as pool:
        outcomes = pool.map(lambda name: run(client, job.edition(name)), names)
        statuses = {name: show(*outcome) for name, outcome in zip(names, outcomes, strict=True)}
    failed = [f"--failed={name}" for name, status in statuses.items() if status]
    record = job.command("stage", "release", *job.project, *job.destination(), *failed)
    return max(show(*run(client, [[record]])), *statuses.values())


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
    """Build as the command line says."""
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
    parser.add_argument("--shards", type=positive, help="shares of a map (4; of an edition, 1)")
    parser.add_argument("--scheduler", help="the address of a running Dask scheduler")
    parser.add_argument("--workers", type=positive, default=2, help="local workers to start (2)")
    parser.add_argument("--threads", type=positive, help="threads of each stage")
    parser.add_argument("--memory", help="memory budget of each stage, such as 4G")
    parser.add_argument("--kiwic", default="kiwic", help="the command, as the workers find it")
    options, project = parser.parse_known_args()
    for name in ("--edition", "--progress"):
        if any(argument.split("=")[0] == name for argument in project):
            parser.error(f"{name} is only for `kiwic build`")
    if Path(options.output).resolve().is_relative_to(Path(options.work).resolve()):
        show(0, "", "warning: the output lies in the work folder, so do not delete that\n")
    job = Job(options, project, options.work, options.output, options.report)
    try:
        with connect(options) as client:
            return build(client, job)
    except (OSError, RuntimeError) as error:
        return show(MACHINE_FAILED, "", f"error: {error}\n")


if __name__ == "__main__":
    sys.exit(main())
