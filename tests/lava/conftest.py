"""Lava pins its dependencies, so these tests have an environment of their own. They share the peers' fixtures."""

import runpy
import sys
from pathlib import Path

PEERS = Path(__file__).resolve().parents[1] / "peers"
sys.path.append(str(PEERS))
_shared = runpy.run_path(str(PEERS / "conftest.py"))
command, spikefix = _shared["command"], _shared["spikefix"]
