"""Time whole commands, and how time and memory grow with size, length and cores.

    python bench/scale.py [growth] [commands] [threads] [--before CHECKOUT]

Each figure is a median over whole processes, and the two sides of a ratio take turns. --before names a checkout of
another commit, whose time for the README's main command is set against ours. Wall times need an idle machine.
"""

import argparse
import json
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from shell import ROOT, Timed, output, spread, timed

TOOL = ROOT / "spikefix"
SYNAPSES = 696
MAIN = ("compare", "wave-conditioning", "--profile", "generic-8", "--profile", "generic-8-stochastic", "--seeds", 5)
SWEEP = ("sweep", "wave-conditioning", "--profile", "generic-16", "--vary", "profile.weight.bits=10,12,14,16")


def in_turn(repeats: int, *commands: Sequence[object]) -> list[list[Timed]]:
    rounds = [[timed(*command) for command in commands] for _ in range(repeats)]
    return [list(runs) for runs in zip(*rounds, strict=True)]


def show(name: str, runs: list[Timed], more: str = "") -> None:
    seconds, cpu = median(run.seconds for run in runs), median(run.cpu for run in runs)
    print(f"{name:30}{seconds:7.2f} s{cpu:7.2f} s of CPU, at a load of {os.getloadavg()[0]:.1f}{more}", flush=True)


def gain(slow: list[Timed], fast: list[Timed]) -> str:
    wall = spread([run.seconds for run in slow], [run.seconds for run in fast])
    return f"; gain {wall}, in CPU time {spread([run.cpu for run in slow], [run.cpu for run in fast])}"


def growth(args: argparse.Namespace) -> None:
    for side, trials in (80, 300), (80, 3000), (253, 300), (1000, 10):
        changes = f"--set=populations.sheet.shape=[{side},{side}]", f"--set=protocol.trials={trials}"
        command = TOOL, "run", "wave-conditioning", *changes, "--profile", "generic-16", "--json"
        runs = [timed(*command, env=os.environ | {"JAVA_OPTS": "-Xmx2g"}) for _ in range(args.repeats)]
        answer = json.loads(runs[0].said)
        cost = 1e9 * median(run.cpu for run in runs) / (side * side * answer["steps"] + SYNAPSES * answer["spikes"])
        megabytes = median(run.megabytes for run in runs)
        show(f"{side} x {side}, {trials} trials", runs, f"; {cost:.2f} ns for each update or event; {megabytes} MB")


def commands(args: argparse.Namespace) -> None:
    tools = [TOOL, *([args.before / "spikefix"] if args.before else [])]
    for tool in tools:
        output(tool, "--version")
    ours, *others = in_turn(args.repeats, *((tool, *MAIN) for tool in tools))
    show("the README's compare", ours, "".join(gain(other, ours) for other in others))
    for name, words in ("with --blame never", (*MAIN, "--blame", "never")), ("--help", ("--help",)):
        show(name, in_turn(args.repeats, (TOOL, *words))[0])


def threads(args: argparse.Namespace) -> None:
    one, two = in_turn(args.repeats, *((TOOL, *SWEEP, "--seeds", 20, "--threads", count) for count in (1, 2)))
    show("a sweep of 100 runs, 2 threads", two, gain(one, two))
    # What the machine itself allows: cores share caches and memory, and virtual ones may share a core.
    alone = TOOL, *SWEEP, "--seeds", 20, "--threads", 1
    with ThreadPoolExecutor(2) as pool:
        pairs = [list(pool.map(lambda _: timed(*alone), range(2))) for _ in range(args.repeats)]
    each = [max(run.seconds for run in pair) / 2 for pair in pairs]
    print(f"two such sweeps at once, on one thread each, gain {spread([run.seconds for run in one], each)}")


def main() -> None:
    parts = {part.__name__: part for part in (growth, commands, threads)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--before", type=Path, metavar="CHECKOUT")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    if not set(args.parts) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    output(TOOL, "--version")
    for name in args.parts or parts:
        parts[name](args)


if __name__ == "__main__":
    main()
