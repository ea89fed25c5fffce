"""Run other programs."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median

BENCH = Path(__file__).resolve().parent
ROOT = BENCH.parent


def output(*command: object, env: Mapping[str, str] | None = None) -> str:
    """Return what a command prints. If it fails, show all that it said, and exit."""
    words = list(map(str, command))
    done = subprocess.run(words, capture_output=True, text=True, env=env)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}failed: {shlex.join(words)}")
    return done.stdout


@contextmanager
def one_core() -> Iterator[None]:
    """Keep the programs that start meanwhile, and all their threads and children, on one core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def spread(slow: Sequence[float], fast: Sequence[float]) -> str:
    """Give the median and range of the ratios of times that were taken side by side."""
    ratios = [a / b for a, b in zip(slow, fast, strict=True)]
    return f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
