"""Runs a page of the manual as a reader would type it.

A block of sh or python is run. A block of yaml is saved under the name that the text last gave before it. A block of
text must stand in the output of what ran last.
"""

import contextlib
import io
import os
import re
import shlex
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def checkout(folder, command):
    """Lets a folder stand for the checkout, and gives the environment of a user who has installed the tool."""
    for name in ("configs", "export"):
        (folder / name).symlink_to(ROOT / name)
    tool = folder / "bin/spikefix"
    tool.parent.mkdir()
    tool.write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
    tool.chmod(0o755)
    return {"PATH": f"{tool.parent}{os.pathsep}{os.environ['PATH']}", "SPIKEFIX": str(tool), "MPLBACKEND": "Agg"}


def shown(page):
    """Runs the page in the present folder, and yields each block of text with the output that it should be from."""
    names, output = {}, ""
    for block in BLOCK.finditer(page):
        kind, body = block.groups()
        if kind == "sh":
            done = subprocess.run(["sh", "-ec", body], capture_output=True, text=True, timeout=600)
            assert done.returncode == 0, body + done.stdout + done.stderr
            output = done.stdout
        elif kind == "python":
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(body, names)
            output = printed.getvalue()
        elif kind == "yaml":
            Path(re.findall(r"`([\w-]+\.yaml)`", page[: block.start()])[-1]).write_text(body)
        else:
            yield block, output
