"""Tunes trained classifiers for several chips, and prints their accuracy before and after as a Markdown table.

Each folder of MODELS holds graph.nir, calib.npy with calib-labels.npy to tune on, samples.npy with labels.npy to score
on, and an about.json with the keys framework, input, readout and steps. Needs the Python package on PYTHONPATH.
"""

import argparse
import json
import time
from pathlib import Path
from typing import Any

import spikefix

CHIPS: dict[str, tuple[str, dict[str, int]]] = {
    "3-bit weights": ("generic-16", {"profile.weight.bits": 3}),
    "6-bit potentials": ("generic-16", {"profile.membrane.bits": 6}),
    "`loihi2`": ("loihi2", {}),
    "`xylo-audio2`": ("xylo-audio2", {}),
    "`speck`": ("speck", {}),
}


def percent(run: spikefix.Run) -> str:
    return f"{100 * run.measures['accuracy']:.1f}"


def row(folder: Path) -> list[str]:
    about = json.loads((folder / "about.json").read_text())
    test: dict[str, Any] = {"samples": folder / "samples.npy", "labels": folder / "labels.npy"}
    network = spikefix.Experiment(
        folder / "graph.nir",
        framework=about["framework"],
        encoding=about["input"],
        readout=about["readout"],
        steps=about["steps"],
        quiet=True,
    )
    cells = [folder.name, percent(network.run(**test))]
    longest = 0.0
    for profile, changes in CHIPS.values():
        chosen = network.with_options(set=changes)
        if not chosen.check(profile, adapt=True).fits:
            cells.append("refused")
            continue
        start = time.perf_counter()
        tuned = chosen.tune(profile, samples=folder / "calib.npy", labels=folder / "calib-labels.npy")
        longest = max(longest, time.perf_counter() - start)
        cells.append(f"{percent(chosen.run(profile, adapt=True, **test))} → {percent(tuned.run(profile, **test))}")
    return [*cells, f"{longest:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, metavar="MODELS")
    folders = sorted(path.parent for path in parser.parse_args().models.glob("*/about.json"))
    head = ["model", "float", *CHIPS, "longest `tune`, s"]
    print(f"| {' | '.join(head)} |\n{'|---' * len(head)}|")
    for folder in folders:
        print(f"| {' | '.join(row(folder))} |", flush=True)


if __name__ == "__main__":
    main()
