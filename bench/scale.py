"""How time and memory grow with a network's size, a run's length and the number of cores: python bench/scale.py

Each figure is the median of five whole processes, and the two sides of a ratio take turns.
"""

import json
import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import Any

from shell import ROOT, output

REPEATS = 5
SYNAPSES = 696
SWEEP = ("sweep", "wave-conditioning", "--profile", "generic-16", "--vary", "profile.weight.bits=10,12,14,16")


@dataclass(frozen=True)
class Process:
    answer: dict[str, Any]
    seconds: float
    megabytes: float

    @property
    def loop(self) -> float:
        return float(self.answer["loop_seconds"])


def spikefix(*args: object, heap: str = "3g") -> Process:
    start = time.perf_counter()
    command = [str(ROOT / "spikefix"), *map(str, args), "--json"]
    env = os.environ | {"JAVA_OPTS": f"-Xmx{heap}"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=env) as process:
        assert process.stdout
        answer = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return Process(answer, time.perf_counter() - start, usage.ru_maxrss / 1024)


def wave(side: int, trials: int, threads: int = 1, profile: str = "generic-16") -> Process:
    changes = f"--set=populations.sheet.shape=[{side},{side}]", f"--set=protocol.trials={trials}"
    arithmetic = () if profile == "float" else ("--profile", profile)
    return spikefix("run", "wave-conditioning", *changes, *arithmetic, "--threads", threads)


def in_turn(*sides: Callable[[], Process]) -> list[list[Process]]:
    rounds = [[side() for side in sides] for _ in range(REPEATS)]
    return [list(runs) for runs in zip(*rounds, strict=True)]


def growth(name: str, side: int, runs: list[Process]) -> None:
    answer = runs[0].answer
    work = side * side * answer["steps"] + SYNAPSES * answer["spikes"]
    loop, megabytes = median(run.loop for run in runs), median(run.megabytes for run in runs)
    print(f"{name:34}{loop:8.2f} s{1e9 * loop / work:8.3f} ns for each update or event{megabytes:7.0f} MB", flush=True)


def gain(name: str, one: list[float], two: list[float], target: float) -> None:
    ratios = [a / b for a, b in zip(one, two, strict=True)]
    spread = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    print(f"{name:34}{median(one):8.2f} s{median(two):8.2f} s   gain {spread}, target {target}", flush=True)


def threads(side: int, trials: int, profile: str) -> None:
    one, two = in_turn(lambda: wave(side, trials, 1, profile), lambda: wave(side, trials, 2, profile))
    assert len({run.answer["spikes_sha256"] for run in one + two}) == 1, "threads changed the spikes"
    gain(f"{side} x {side}, {profile}, two threads", [run.loop for run in one], [run.loop for run in two], 1.5)


def main() -> None:
    output(ROOT / "spikefix", "--version")
    # The first row is long enough for the JIT's work not to count.
    for side, trials in (80, 300), (80, 3000), (253, 300), (1000, 10):
        growth(f"{side} x {side}, {trials} trials", side, [wave(side, trials) for _ in range(REPEATS)])
    threads(256, 200, "generic-16")
    threads(256, 200, "float")
    threads(1000, 10, "generic-16")
    one, two = in_turn(
        lambda: spikefix(*SWEEP, "--seeds", 20, "--threads", 1), lambda: spikefix(*SWEEP, "--seeds", 20, "--threads", 2)
    )
    gain("sweep of 80 runs, two threads", [run.seconds for run in one], [run.seconds for run in two], 1.7)


if __name__ == "__main__":
    main()
