"""Time spikefix and other simulators in turn, check that they did the same work, and print the ratios.

    python bench/ratios.py                all rows
    python bench/ratios.py cuba wave-16   the rows that start with these words

Both sides run on one core, and a figure is the median CPU time of the step loop alone, warm. Only the rows cold-* time
our whole process, still against the peer's loop. Lava runs as several processes, and is timed by the wall clock, so its
row needs an idle machine. Of two peers, the faster one counts.

Each peer must fire the same spikes as our float engine or chip engine; workloads.py says what is changed for this
check where noise or a simulator's timing forbids that. Each row must then come within its tolerance of the peer's
timed run, in every population's spikes and every projection's weight change. A failed check ends the script with
status 1. A missed target is only marked.

Needs Linux, Python 3.10, a C++ compiler and make. At first use, requirements-float.txt and requirements-chips.txt
are installed in the virtual environments `float` (Python 3.13) and `chips` (Python 3.10) under --venvs. Those Pythons
come from pyenv or the PATH; to use others, make the environments yourself.
"""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any

import ours
import same
import venvs
from ours import Job
from shell import BENCH, ROOT, one_core, output
from workloads import Row, Workload, workloads

LINE = "{:15}{:>9}  {:16}{:>9}{:>8}{:>8}  {:8}{}"


@dataclass(frozen=True)
class Timing:
    peer: str
    seconds: float
    folder: Path


def table_line(row: Row, seconds: float, timings: list[Timing], work: str) -> str:
    best, *slower = timings
    ratio = best.seconds / seconds
    figures = f"{seconds:.3f}", best.peer, f"{best.seconds:.3f}", f"{ratio:.2f}", f"{row.target:g}"
    remarks = "; ".join([work, *(f"{each.peer} took {each.seconds:.3f} s" for each in slower)])
    return LINE.format(row.name, *figures, "met" if ratio >= row.target else "MISSED", remarks)


def measure(workload: Workload, environments: Path, repeats: int, folder: Path) -> Iterator[str]:
    """Time the peers and then each row, and give the lines of the table."""

    @cache
    def result(job: Job) -> tuple[Path, dict[str, Any]]:
        out = Path(tempfile.mkdtemp(dir=folder))
        return out, job.run(out)

    image = folder / "net.pb"
    output(ours.TOOL, "export", workload.job.source, *workload.export, "-o", image)
    base = replace(workload.job, source=image) if workload.on_chip else workload.job
    reference, document = result(base)

    timings = []
    for peer in workload.peers:
        (out := folder / peer.script).mkdir()
        command = venvs.python(environments, peer.venv), BENCH / f"peers/{peer.script}.py"
        arguments = image, reference / "spikes.csv", document["steps"], repeats, out
        with one_core():
            output(*command, *arguments, env={**os.environ, "PYTHONPATH": str(ROOT / "export/python")})
        report = json.loads((out / "report.json").read_text())
        twin = out / "twin" if (out / "twin").exists() else out
        if not same.same_spikes(result(base.changed(peer.twin))[0], twin):
            sys.exit(f"{peer.script} did not fire the same spikes as {base.profile}")
        timings.append(Timing(report["peer"], median(report["seconds"]), out))
    timings.sort(key=lambda timing: timing.seconds)

    times: dict[str, float] = {}
    for row in workload.rows:
        job = replace(base, profile=row.profile)
        job = job.tuned(folder) if row.tuned else job
        out, document = result(job)
        work = [same.check(f"{row.name} and {each.peer}", out, each.folder, row.tolerance) for each in timings]
        seconds = job.cold_seconds(repeats) if row.cold else job.warm_seconds(repeats, document["spikes"], out)
        times[row.name] = seconds
        if row.beside in times:
            timing = Timing(row.beside, times[row.beside], out)
            yield table_line(row, seconds, [timing], work[0])
        else:
            yield table_line(replace(row, target=0) if row.beside else row, seconds, timings, work[0])


def lines(workload: Workload, args: argparse.Namespace) -> Iterator[str]:
    """Give a line for each of the workload's rows that was asked for."""
    rows = [row for row in workload.rows if not args.rows or row.name.startswith(tuple(args.rows))]
    files = workload.job.source, workload.job.played
    absent = [file for file in files if isinstance(file, Path) and not file.exists()]
    if absent:
        yield from (f"{row.name:15}NOT MEASURED: {absent[0]} is absent; see --nir" for row in rows)
    elif rows:
        with tempfile.TemporaryDirectory() as folder:
            yield from measure(replace(workload, rows=rows), args.venvs.resolve(), args.repeats, Path(folder))


def arguments() -> argparse.Namespace:
    names = [row.name for workload in workloads(ROOT) for row in workload.rows]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(names))
    parser.add_argument("--repeats", type=int, default=5, help="timed runs of each side (default: 5)")
    # The dot keeps mypy out of it.
    parser.add_argument(
        "--venvs", type=Path, default=BENCH / "target/.venvs", metavar="DIR", help="default: bench/target/.venvs"
    )
    parser.add_argument(
        "--nir",
        type=Path,
        default=ROOT.parent / "shared/nir",
        metavar="DIR",
        help="holds braille/, with the graph and input_sample0.csv, which are not shipped (default: ../shared/nir)",
    )
    args = parser.parse_args()
    for word in args.rows:
        if not any(name.startswith(word) for name in names):
            parser.error(f"no row starts with '{word}'; there are {', '.join(names)}")
    if args.repeats < 1:
        parser.error("--repeats must be at least 1")
    return args


def main() -> None:
    args = arguments()
    ours.build()
    print(LINE.format("row", "ours (s)", "peer", "peer (s)", "ratio", "target", "", "widest gap in work"), flush=True)
    for workload in workloads(args.nir.resolve()):
        for line in lines(workload, args):
            print(line, flush=True)


if __name__ == "__main__":
    main()
