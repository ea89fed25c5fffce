"""One call of the Java tool."""

import io
import json
import shutil
import subprocess
import sys
import tempfile
import time
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import spikefix_tool

from ._errors import SpikefixError

ERASE = b"\r\x1b[K"
PREFIX = "spikefix: "
QUIET_SECONDS = 1.5


class Scratch:
    """A temporary folder that goes when its last owner does."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="spikefix-"))
        self.remove = weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


class Answer:
    """What a command said.

    `text` is the form for people, whose wording may change. `json` is the document of `--json`, and `messages` are the
    assumptions and warnings that came with it.
    """

    def __init__(self, text: str, document: dict[str, Any], messages: Sequence[str], scratch: Scratch) -> None:
        self.text = text
        self.json = document
        self.messages = tuple(messages)
        self._scratch = scratch

    def __repr__(self) -> str:
        return self.text


class _Progress:
    """Shows the tool's bar once work has taken a while: in place on a terminal or in a notebook, else at times."""

    def __init__(self) -> None:
        self.in_place = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.next = time.monotonic() + QUIET_SECONDS
        self.width = 0

    def show(self, bar: str) -> None:
        if bar.startswith("[") and time.monotonic() >= self.next:
            self.next = time.monotonic() + (0.1 if self.in_place else 10)
            print(f"\r{bar:{self.width}}" if self.in_place else bar + "\n", end="", file=sys.stderr, flush=True)
            self.width = len(bar) if self.in_place else 0

    def erase(self) -> None:
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)


def call(name: str, words: Sequence[str], quiet: bool, out: Path | None = None) -> tuple[str, Any, list[str], Scratch]:
    """Run a command, and return the parts of its Answer. Its files lie in `out`, or else in the scratch folder."""
    scratch = Scratch()
    try:
        folder = out or scratch.path
        code, errors = _wait([name, f"--out={folder}", *words], quiet, scratch.path / ".text")
        lines = [part.decode(errors="replace") for part in errors.split(ERASE) if b"\n" in part]
        messages = [line.removeprefix(PREFIX) for line in "".join(lines).splitlines() if line]
        text = (scratch.path / ".text").read_text(encoding="utf-8").rstrip()
        # Exit code 1 is an answer too: a network that does not fit, or a run that ran away.
        if code not in (0, 1) or not text:
            last = ("\n" + "".join(lines)).rpartition("\n" + PREFIX)[2].strip()
            raise SpikefixError(last or f"the tool ended with exit code {code}")
        for message in [] if quiet else messages:
            print(PREFIX + message, file=sys.stderr)
        text = "\n".join(line for line in text.splitlines() if str(scratch.path) not in line).rstrip()
        return text, json.loads((folder / f"{name}.json").read_text()), messages, scratch
    except BaseException:
        scratch.remove()
        raise


def _wait(words: list[str], quiet: bool, text: Path) -> tuple[int, bytes]:
    try:
        start, environment = spikefix_tool.command(progress=not quiet)
        with text.open("wb") as stdout:
            process = subprocess.Popen(
                [*start, *words], env=environment, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE
            )
    except (spikefix_tool.MissingToolError, OSError) as missing:
        raise SpikefixError(str(missing)) from None
    progress, errors = _Progress(), bytearray()
    with cast(io.BufferedReader, process.stderr) as pipe:
        try:
            while chunk := pipe.read1():
                errors += chunk
                progress.show(chunk.rpartition(ERASE)[2].decode(errors="replace"))
            return process.wait(), bytes(errors)
        except BaseException:
            # A notebook's interrupt reaches this process only.
            process.terminate()
            try:
                process.wait(2)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
            raise
        finally:
            progress.erase()
