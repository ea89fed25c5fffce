"""Time a chip engine against the vendor's simulator, on the same image and the same input spikes.

    python bench/chips.py lava                 1,000 recurrent neurons on loihi2, against Lava's fixed-point models
    python bench/chips.py xylo [SOURCE ...]    configs or graphs on xylo-audio2, against xylosim

Prints one JSON document for each network, and fails if the spikes differ. Neither side's start-up is timed.
Needs the package in export/python, and lava-nc or xylosim. SPIKEFIX overrides the tool's command.
"""

import argparse
import json
import mmap
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from spikefix import Image, lava, load, read_spikes, xylo

Counts = dict[str, NDArray[np.int64]]
Peer = Callable[[Image, Counts, int], tuple[float, Counts]]

ROOT = Path(__file__).resolve().parents[1]
COMMAND = shlex.split(os.environ["SPIKEFIX"]) if "SPIKEFIX" in os.environ else [str(ROOT / "spikefix")]
RECURRENT = """
populations:
  inputs: {size: 100, neuron: {model: source}}
  cells: {size: 1000, neuron: {model: lif, tau_ms: 20, test: ">"}, receptors: {syn: {tau_ms: 5}}}
projections:
  feed: {from: inputs, to: cells, receptor: syn, delay_ms: 1,
         connect: {kind: random, probability: 0.2}, weight: {uniform: [0, 0.5]}}
  loop: {from: cells, to: cells, receptor: syn, delay_ms: 1,
         connect: {kind: random, probability: 0.1}, weight: {uniform: [-0.12, 0.1]}}
"""


def tool(*args: object) -> str:
    done = subprocess.run([*COMMAND, *map(str, args)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def in_lava(image: Image, inputs: Counts, steps: int) -> tuple[float, Counts]:
    from lava.magma.core.run_conditions import RunSteps
    from lava.magma.core.run_configs import Loihi2SimCfg
    from lava.proc.io.sink import PyReceiveModelFixed, RingBuffer

    # Lava hands a variable over one number at a time, which takes minutes, so the sink writes to shared memory.
    size = image.populations["cells"].size
    spikes = np.frombuffer(mmap.mmap(-1, steps * size), dtype=np.uint8).reshape(steps, size)

    class Sink(PyReceiveModelFixed):  # type: ignore[misc]
        def run_spk(self) -> None:
            spikes[self.time_step - 1] = self.a_in.recv()

    cells = lava.build(image, inputs).populations["cells"]
    sink = RingBuffer(shape=cells.v.shape, buffer=1)
    cells.s_out.connect(sink.a_in)
    config = Loihi2SimCfg(select_tag="fixed_pt", exception_proc_model_map={RingBuffer: Sink})
    try:
        cells.run(RunSteps(1), config)  # The first call compiles, and starts the processes.
        start = time.perf_counter()
        cells.run(RunSteps(steps - 1), config)
        seconds = (time.perf_counter() - start) * steps / (steps - 1)
        return seconds, {"cells": spikes.astype(np.int64)}
    finally:
        cells.stop()


def in_xylosim(image: Image, inputs: Counts, steps: int) -> tuple[float, Counts]:
    network = xylo.build(image)
    counts = np.hstack([inputs[name] for name in network.inputs]).tolist()
    start = time.perf_counter()
    out = network.layer.evolve(counts)
    seconds = time.perf_counter() - start
    sides = (network.hidden, np.array(network.layer.rec_recurrent_spikes)), (network.readout, np.array(out))
    return seconds, {name: spikes[:, place] for places, spikes in sides for name, place in places.items()}


def compare(source: str, profile: str, peer: Peer, steps: int, rate: float, folder: Path) -> bool:
    stored, played = folder / "net.pb", folder / "input.csv"
    tool("export", source, "--profile", profile, "--adapt", "-o", stored)
    image, rng = load(stored), np.random.default_rng(1)
    sources = [each for each in image.populations.values() if each.dynamics == "source"]
    inputs = {each.name: (rng.random((steps, each.size)) < rate).astype(np.int64) for each in sources}
    rows = [f"{step},{name},{neuron}\n" for name, counts in inputs.items() for step, neuron in np.argwhere(counts)]
    played.write_text("step,population,neuron\n" + "".join(rows))

    ours = json.loads(tool("run", stored, "--input", played, "--steps", steps, "--out", folder, "--json"))
    seconds, theirs = peer(image, inputs, steps)
    same = all(
        np.array_equal(read_spikes(folder / "spikes.csv", name).counts(*counts.shape), counts)
        for name, counts in theirs.items()
    )
    result = {
        "source": Path(source).name,
        "steps": steps,
        "spikes": sum(int(counts.sum()) for counts in theirs.values()),
        "same_spikes": same,
        "seconds": ours["loop_seconds"],
        "peer_seconds": round(seconds, 6),
        "ratio": round(seconds / ours["loop_seconds"], 2),
    }
    print(json.dumps(result))
    return same


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("peer", choices=["lava", "xylo"])
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help="for xylo; default: xylo-layers")
    parser.add_argument("--steps", type=int, help="default: 5,000 for lava and 50,000 for xylo")
    parser.add_argument("--rate", type=float, default=0.06, help="spikes of each input in a step; default: 0.06")
    args = parser.parse_args()
    if args.peer == "lava" and args.sources:
        parser.error("lava takes no SOURCE")
    if args.steps is not None and args.steps < 2:
        parser.error("--steps must be at least 2")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if args.peer == "lava":
            (config := folder / "recurrent.yaml").write_text(RECURRENT)
            same = [compare(str(config), "loihi2", in_lava, args.steps or 5_000, args.rate, folder)]
        else:
            sources = args.sources or ["xylo-layers"]
            same = [compare(s, "xylo-audio2", in_xylosim, args.steps or 50_000, args.rate, folder) for s in sources]
    if not all(same):
        sys.exit("the spikes differ")


if __name__ == "__main__":
    main()
