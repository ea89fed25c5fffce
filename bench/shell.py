"""Run other programs."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Timed:
    said: str
    seconds: float
    cpu: float
    megabytes: int


def timed(*command: object, env: Mapping[str, str] | None = None) -> Timed:
    """As `output`, with what the process took. Its peak memory is never less than this one's."""
    words = list(map(str, command))
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as errors:
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=errors, text=True, env=env) as process:
            assert process.stdout
            said = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            errors.seek(0)
            sys.exit(f"{said}{errors.read()}failed: {shlex.join(words)}")
    return Timed(said, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10)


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
