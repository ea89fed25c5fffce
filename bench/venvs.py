"""Find or make the peers' virtual environments."""

import os
import shutil
import sys
from pathlib import Path

from shell import BENCH, note, output

# Brian2 2.11 needs Python 3.13, and Lava refuses anything after 3.10.
VERSIONS = {"float": "3.13", "chips": "3.10"}


def interpreter(version: str) -> Path:
    # pyenv comes first: its shim is on the PATH even for a version that is not selected, and then fails.
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = next(pyenv.glob(f"versions/{version}.*/bin/python"), None) or shutil.which(f"python{version}")
    if not found:
        sys.exit(f"needs Python {version}, from pyenv or as python{version} on the PATH")
    return Path(found)


def python(folder: Path, name: str) -> Path:
    """Return the Python of `folder/name`, with requirements-NAME.txt installed."""
    home, wanted = folder / name, BENCH / f"requirements-{name}.txt"
    program, installed = home / "bin/python", home / wanted.name
    if not program.exists():
        output(interpreter(VERSIONS[name]), "-m", "venv", home)
    if not installed.exists() or installed.read_text() != wanted.read_text():
        note(f"installing {wanted.name} in {home}")
        output(program, "-m", "pip", "install", "-r", wanted)
        shutil.copy(wanted, installed)
    return program
