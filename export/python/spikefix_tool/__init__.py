"""Finds and starts the Java tool. It stands apart from `spikefix`, so that the command does not wait for NumPy."""

import contextlib
import os
import shlex
import subprocess
import sys
import zlib
from pathlib import Path

_BUNDLE = Path(__file__).resolve().parent / "bundle"
_CHECKOUT = _BUNDLE.parent.parent.parent.parent


class MissingToolError(RuntimeError):
    """This installation can only read images."""


def command(progress: bool) -> tuple[list[str], dict[str, str]]:
    """The words that start the tool, and its environment."""
    environment = dict(os.environ)
    # In these locales Java could not open a path with letters beyond ASCII.
    if (os.environ.get("LC_ALL") or os.environ.get("LC_CTYPE") or os.environ.get("LANG") or "C") in ("C", "POSIX"):
        environment["LC_ALL"] = "C.UTF-8"
    options = os.environ.get("JAVA_OPTS", "").split() + (["-Dspikefix.terminal=true"] if progress else [])
    if "SPIKEFIX" not in os.environ and _BUNDLE.is_dir():
        java = [str(_BUNDLE / "runtime/bin/java"), f"@{_BUNDLE / 'jvm.options'}"]
        jar = _BUNDLE / "spikefix.jar"
        return [*java, *_shared_classes(java, jar, environment), *options, "-jar", str(jar)], environment
    environment["JAVA_OPTS"] = " ".join(options)
    if "SPIKEFIX" in os.environ:
        return shlex.split(os.environ["SPIKEFIX"]), environment
    if (_CHECKOUT / "pom.xml").exists() and (_CHECKOUT / "spikefix").is_file():
        return [str(_CHECKOUT / ("spikefix.cmd" if os.name == "nt" else "spikefix"))], environment
    raise MissingToolError(
        "this installation of spikefix only reads images, because no JDK or no Maven was found when it was built."
        " Install a wheel that holds the tool; or install a JDK (17 or newer) and Maven, and then the package again;"
        " or set SPIKEFIX to the launcher of a release archive"
    )


def _shared_classes(java: list[str], jar: Path, environment: dict[str, str]) -> list[str]:
    """Class-data sharing halves the start. An empty archive notes that it cannot be had."""
    with contextlib.suppress(OSError, RuntimeError):
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "spikefix"
        key = zlib.crc32(repr((jar, jar.stat().st_size, jar.stat().st_mtime_ns)).encode())
        archive = cache / f"classes-{key}.jsa"
        if not archive.exists():
            cache.mkdir(parents=True, exist_ok=True)
            archive.touch()
            draft = archive.with_suffix(f".{os.getpid()}")
            rehearsal = [*java, f"-XX:ArchiveClassesAtExit={draft}", "-Dspikefix.rehearse=true", "-jar", str(jar)]
            try:
                if not subprocess.run(rehearsal, env=environment, input=b"", capture_output=True).returncode:
                    draft.replace(archive)
            finally:
                draft.unlink(missing_ok=True)
        if archive.stat().st_size:
            return [f"-XX:SharedArchiveFile={archive}"]
    return []


def main() -> None:
    """The `spikefix` command."""
    try:
        words, environment = command(sys.stderr.isatty())
    except MissingToolError as missing:
        print(f"spikefix: {missing}", file=sys.stderr)
        sys.exit(2)
    if os.name == "nt":
        sys.exit(subprocess.call([*words, *sys.argv[1:]], env=environment))
    os.execvpe(words[0], [*words, *sys.argv[1:]], environment)
