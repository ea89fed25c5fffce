"""Check that two runs did the same work. Each is a folder with spikes.csv and perhaps weights-NAME.npy."""

import csv
import filecmp
import math
import sys
from array import array
from collections import Counter
from pathlib import Path


def same_spikes(ours: Path, theirs: Path) -> bool:
    return filecmp.cmp(ours / "spikes.csv", theirs / "spikes.csv", shallow=False)


def spike_counts(folder: Path) -> Counter[str]:
    with (folder / "spikes.csv").open(newline="") as file:
        return Counter(row["population"] for row in csv.DictReader(file))


def doubles(file: Path) -> list[float]:
    """Read an .npy file of format 1 that holds float64, so that ratios.py runs on a Python without NumPy."""
    data = file.read_bytes()
    return array("d", data[10 + int.from_bytes(data[8:10], "little") :]).tolist()


def amounts(folder: Path, starts: list[Path]) -> dict[str, float]:
    """Return each population's spikes, and how far in sum each projection's weights lie from their start."""
    found = {f"spikes of {name}": float(count) for name, count in spike_counts(folder).items()}
    for start in starts:
        name = start.stem.removeprefix("start-")
        pairs = zip(doubles(folder / f"weights-{name}.npy"), doubles(start), strict=True)
        found[f"weight change of {name}"] = sum(abs(after - before) for after, before in pairs)
    return found


def check(label: str, ours: Path, theirs: Path, tolerance: float) -> str:
    """Say how close the runs are, or exit if an amount differs by more than `tolerance`, a share of theirs."""
    if same_spikes(ours, theirs):
        return "same spikes"
    starts = sorted(theirs.glob("start-*.npy"))
    mine, other = amounts(ours, starts), amounts(theirs, starts)
    gaps = {key: mine.get(key, 0) / other[key] - 1 if other.get(key) else math.inf for key in mine | other}
    worst = max(gaps, key=lambda key: abs(gaps[key]))
    text = f"{worst} {gaps[worst]:+.1%} (limit {tolerance:.0%})"
    if abs(gaps[worst]) > tolerance:
        sys.exit(f"{label} did not do the same work: {text}")
    return text
