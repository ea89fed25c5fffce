"""Time trained classifiers beside a plain batched float32 loop in PyTorch, both on one core, in CPU time.

    python bench/classifiers.py GRAPH SAMPLES [--profiles float generic-16] [--count 60000]

GRAPH is a chain of layers that snnTorch exported, with its delayed reset by subtraction. SAMPLES is a .npy file of
samples x steps x inputs, which is repeated up to --count. Needs PyTorch, NumPy and h5py.

Our float run must give the peer's spike counts for 99 % of the samples (float32 moves a few), and a profile its
answers for 95 %. The peer has its samples in memory as bytes, keeps only the output's counts, and uses the quickest
of three batch sizes. We record every spike, and give three times: the loop under JMH, warm; the loop of a fresh
process, with the JIT's work; and that whole process, which also reads the samples. Fresh ones take turns with the peer.
"""

import argparse
import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import h5py
import numpy as np
import ours
import torch
from shell import Timed, one_core, output, spread, timed
from torch.nn import functional

DT = 1e-4
Layer = Callable[[torch.Tensor], torch.Tensor]


class Leaky:
    def __init__(self, node: h5py.Group) -> None:
        self.beta = (1 - DT / tensor(node, "tau")).clamp(0, 1)
        self.threshold = tensor(node, "v_threshold")
        self.v = self.spikes = torch.zeros(())

    def __call__(self, x: torch.Tensor) -> torch.Tensor:
        self.v = self.beta * self.v + x - self.threshold * self.spikes
        self.spikes = (self.v > self.threshold).float()
        return self.spikes


def tensor(node: h5py.Group, name: str) -> torch.Tensor:
    return torch.tensor(node[name][()], dtype=torch.float32)


def layer(node: h5py.Group) -> Callable[[], Layer]:
    """Return what makes the layer at rest."""
    kind = node["type"][()].decode()
    if kind == "LIF":
        return partial(Leaky, node)
    shape = {key: node[key][()].tolist() for key in ("kernel_size", "stride", "padding") if key in node}
    weights = {key: tensor(node, key) for key in ("weight", "bias") if key in node}
    functions = {
        "Affine": functional.linear,
        "Linear": functional.linear,
        "Conv2d": functional.conv2d,
        "AvgPool2d": functional.avg_pool2d,
        "Flatten": partial(torch.flatten, start_dim=1),
    }
    return lambda: partial(functions[kind], **shape, **weights)


def chain(graph: h5py.File) -> list[Callable[[], Layer]]:
    after = {sender.decode(): target.decode() for sender, target in graph["node/edges"][()]}
    names = [after["input"]]
    while names[-1] != "output":
        names.append(after[names[-1]])
    return [layer(graph["node/nodes"][name]) for name in names[:-1]]


def classify(makers: list[Callable[[], Layer]], samples: torch.Tensor, batch: int) -> tuple[float, Any]:
    start = time.process_time()
    scores = []
    with torch.inference_mode():
        for some in samples.split(batch):
            layers, counts = [make() for make in makers], torch.zeros(())
            for step in some.unbind(1):
                x = step.float()
                for each in layers:
                    x = each(x)
                counts = counts + x
            scores.append(counts)
    return time.process_time() - start, torch.cat(scores).numpy()


def command(graph: Path, samples: Path, labels: Path, profile: str, threads: int = 1) -> list[object]:
    words = [ours.TOOL, "run", graph, "--from", "snntorch", "--samples", samples, "--labels", labels]
    return [*words, "--threads", threads, *(() if profile == "float" else ("--profile", profile))]


def loop_seconds(run: Timed) -> float:
    return float(re.findall(r"steps \(([\d.]+) s\)", run.said)[0])


def check(words: list[object], wanted: Any, exact: bool, folder: Path) -> str:
    document = json.loads(output(*words, "--json", "--out", folder))
    scores = np.load(folder / "scores.npy")
    share = np.mean((scores == wanted).all(1) if exact else scores.argmax(1) == wanted.argmax(1))
    if share < (0.99 if exact else 0.95):
        sys.exit(f"{document['profile']} agrees with PyTorch in only {share:.1%} of the samples")
    return f"equal {'counts' if exact else 'answers'} {share:.1%}"


def measure(args: argparse.Namespace, folder: Path) -> None:
    given = np.load(args.samples)
    samples = np.resize(given, (args.count, *given.shape[1:]))
    for name, array in ("all", samples), ("given", given):
        np.save(folder / f"{name}.npy", array)
        np.save(folder / f"{name}-labels.npy", np.zeros(len(array)))
    makers, tensors = chain(h5py.File(args.graph)), torch.from_numpy(samples)
    wanted = classify(makers, torch.from_numpy(given), len(given))[1]
    batch = min((64, 256, 1024), key=lambda size: classify(makers, tensors[:8192], size)[0])
    for profile in args.profiles:
        few, full = (
            partial(command, args.graph, folder / f"{n}.npy", folder / f"{n}-labels.npy", profile)
            for n in ("given", "all")
        )
        agreement = check(few(), wanted, profile == "float", folder / "out")
        with one_core():
            rounds = [(classify(makers, tensors, batch)[0], timed(*full())) for _ in range(args.repeats)]
        saved = folder / "saved.yaml"
        output(ours.TOOL, "export", *full()[2:9], "-o", saved)
        spikes = int(re.findall(r"(\d+) spikes in", rounds[0][1].said)[0])
        warm = ours.Job(saved, profile).warm_seconds(args.repeats, spikes, folder)
        peer, whole = [seconds for seconds, _ in rounds], [run.cpu for _, run in rounds]
        # The tool tells the loop's wall time. Of that, it had the share of the core that the whole process had.
        loop = [loop_seconds(run) * run.cpu / run.seconds for _, run in rounds]
        print(f"{profile}: {agreement}; PyTorch {median(peer):.2f} s")
        print(f"  warm loop {warm:.2f} s, {median(peer) / warm:.2f} times as fast")
        print(f"  first loop {median(loop):.2f} s, {spread(peer, loop)} times as fast")
        print(f"  process {median(whole):.2f} s, {spread(peer, whole)} times as fast", flush=True)
        pairs = [[loop_seconds(timed(*full(threads))) for threads in (1, 2)] for _ in range(args.repeats)]
        one, two = zip(*pairs, strict=True)
        print(f"  on all cores, at a load of {os.getloadavg()[0]:.1f}: two threads gain {spread(one, two)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graph", type=Path)
    parser.add_argument("samples", type=Path)
    parser.add_argument("--profiles", nargs="+", default=["float", "generic-16"])
    parser.add_argument("--count", type=int, default=60_000)
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    ours.build()
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as folder:
        measure(args, Path(folder))


if __name__ == "__main__":
    main()
