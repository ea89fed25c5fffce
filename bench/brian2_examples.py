"""Runs the point-neuron examples of Brian2 2.9.0 unchanged, in Brian2 and on the spikefix device, and compares them.

    python bench/brian2_examples.py [--budget SECONDS] [--work FOLDER] [NAME ...]

They come from Brian2's source package, and are run where it is unpacked. spikefix runs each script to its end, plots
included. Brian2 runs it with NumPy code and the same seed, until its end or the budget, and that part is compared:

- Where nothing is drawn during a run, every spike must be the same, and each recorded or final value within a
  millionth of that variable's largest.
- Else the monitors' spike counts must agree within 15 % or five Poisson deviations, and each variable's mean within
  half a deviation plus 5 %, with deviations within a factor of 1.5.
"""

import argparse
import os
import pickle
import re
import runpy
import subprocess
import sys
import tarfile
import time
import traceback
from pathlib import Path
from typing import Any

import numpy as np

VERSION = "2.9.0"
# These show how to build or to use several processes, and bring no model of their own.
APART = ("standalone", "multiprocessing", "float_32_64")
MOST_RUNS = 12
MOST_COLUMNS = 100
Results = dict[str, Any]


def fetch(work: Path) -> Path:
    examples = work / f"brian2-{VERSION}" / "examples"
    if not examples.exists():
        pip = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "--no-binary", "brian2", "-d", str(work)]
        subprocess.run([*pip, f"brian2=={VERSION}"], check=True)
        with tarfile.open(work / f"brian2-{VERSION}.tar.gz") as archive:
            archive.extractall(work, [one for one in archive if "/examples/" in one.name], filter="data")
    return examples


def scripts(examples: Path) -> list[str]:
    texts = {str(file.relative_to(examples)): file.read_text() for file in sorted(examples.rglob("*.py"))}
    return [
        name
        for name, text in texts.items()
        if re.search(r"(?m)^[^#\n]*\brun\(", text)
        and "SpatialNeuron" not in text
        and not any(word in name for word in APART)
    ]


def observe(parts: list[Any], start: float) -> Results:
    """What the monitors saw in the last run, and the state that it left."""
    import brian2

    seen: Results = {}
    for place, part in enumerate(parts):
        owner = f"{type(part).__name__} {place}"
        values = {
            name: one
            for name, one in getattr(part, "variables", {}).items()
            if hasattr(one, "device") and not hasattr(one, "expr")
        }
        if isinstance(part, brian2.SpikeMonitor | brian2.StateMonitor | brian2.PopulationRateMonitor):
            times = values["t"].get_value() if "t" in values else np.zeros(0)
            new = times >= start - 1e-9
            kind = "spikes" if isinstance(part, brian2.SpikeMonitor) else "trace"
            for name in getattr(part, "record_variables", ["rate"]):
                if name != "t":
                    rows = values[name].get_value()[new]
                    rows = rows[:, :: 1 + rows.shape[1] // MOST_COLUMNS] if rows.ndim > 1 else rows
                    seen[f"{owner}: {name}"] = (kind if name == "i" else "trace", times[new], np.array(rows, float))
        elif isinstance(part, brian2.NeuronGroup | brian2.Synapses):
            for name in part.equations.diff_eq_names | part.equations.parameter_names:
                if name in values and name not in ("lastspike", "lastupdate", "not_refractory"):
                    seen[f"{owner}: {name}"] = ("final", np.zeros(0), np.array(values[name].get_value(), float))
    return seen


def play(script: Path, device: str, budget: float, out: Path) -> None:
    """In a process of its own. The script's own choice of a device is passed over."""
    import multiprocessing.pool

    import brian2
    import spikefix.brian2

    brian2.prefs.codegen.target = "numpy"
    brian2.set_device(device)
    brian2.set_device = lambda *words, **options: None
    multiprocessing.Pool = lambda *words, **options: multiprocessing.pool.ThreadPool(1)
    brian2.seed(1)
    runs: list[Results] = []
    state: Results = {"draws": False, "spent": 0.0}
    module = vars(spikefix.brian2._device)
    translation, run = module["Translation"], brian2.Network.run

    def translate(*words: Any) -> Any:
        made = translation(*words)
        state["draws"] |= made.steps > 0 and any(model.random for model in made.models.values())
        return made

    def watched(network: Any, duration: Any, *words: Any, level: int = 0, **options: Any) -> None:
        # The network of a bare `run` forgets its objects afterwards.
        parts = list(network.sorted_objects)
        start, began = float(network.t), time.process_time()
        if device == "runtime":
            brian2.get_device()._set_maximum_run_time((budget - state["spent"]) * brian2.second)
        run(network, duration, *words, level=level + 1, **options)
        state["spent"] += time.process_time() - began
        cut = float(network.t) < start + float(duration) - 1e-9
        if len(runs) < MOST_RUNS:
            span = {"start": start, "end": float(network.t), "cut": cut, "draws": state["draws"]}
            runs.append({"seen": observe(parts, start), **span})
        if device == "runtime" and (cut or state["spent"] > budget or len(runs) == MOST_RUNS):
            out.write_bytes(pickle.dumps(runs))
            os._exit(0)

    module["Translation"] = translate
    brian2.Network.run = watched
    sys.argv, sys.path[0] = [str(script)], str(script.parent)
    os.chdir(script.parent)
    try:
        runpy.run_path(str(script), run_name="__main__")
    except RuntimeError as error:
        # Some draw in ways that today's Matplotlib refuses, with any device.
        if not runs or "matplotlib" not in traceback.extract_tb(error.__traceback__)[-1].filename:
            raise
        runs[0]["note"] = f"; then Matplotlib stops it: {error}"
    out.write_bytes(pickle.dumps(runs))


def differs(kind: str, theirs: Any, ours: Any, draws: bool) -> str:
    if not draws:
        if theirs.shape != ours.shape:
            return f"{len(ours)} values for {len(theirs)}"
        error = np.abs(theirs - ours).max(initial=0) / (np.abs(theirs).max(initial=0) or 1)
        return "" if error <= 1e-6 else f"off by {error:.1e} of its largest value"
    if kind == "spikes":
        near = abs(len(ours) - len(theirs)) <= max(0.15 * len(theirs), 5 * np.sqrt(len(ours) + len(theirs)))
        return "" if near else f"{len(ours)} spikes for {len(theirs)}"
    # A few values, or one moment of a network, say nothing of a distribution.
    if kind == "final" or min(theirs.size, ours.size) < 100:
        return ""
    spread, slack = theirs.std(), 1e-6 * np.abs(theirs).max()
    near = abs(ours.mean() - theirs.mean()) <= 0.5 * spread + 0.05 * abs(theirs.mean()) + slack
    alike = ours.std() <= 1.5 * spread + slack and spread <= 1.5 * ours.std() + slack
    return "" if near and alike else f"{ours.mean():.3g} ± {ours.std():.3g} for {theirs.mean():.3g} ± {spread:.3g}"


def judge(theirs: list[Results], ours: list[Results]) -> tuple[str, str]:
    if not any(values.size for run in theirs for _, _, values in run["seen"].values()):
        return "failed", "there is nothing to compare"
    for number, (one, other) in enumerate(zip(theirs, ours, strict=False)):
        for name, (kind, times, values) in one["seen"].items():
            _, our_times, our_values = other["seen"][name]
            if kind != "final":
                shared, our_shared = times < one["end"] - 1e-9, our_times < one["end"] - 1e-9
                values, our_values = values[shared], our_values[our_shared]
                if not other["draws"] and not np.array_equal(times[shared].round(9), our_times[our_shared].round(9)):
                    return "differs", f"run {number + 1}, {name}: other times"
            if not (kind == "final" and one["cut"]) and (why := differs(kind, values, our_values, other["draws"])):
                return "differs", f"run {number + 1}, {name}: {why}"
    compared, whole = (sum(run["end"] - run["start"] for run in runs) for runs in (theirs, ours))
    kind = "statistically" if ours[min(len(theirs), len(ours)) - 1]["draws"] else "exactly"
    return kind, f"{compared:.3g} s of {whole:.3g} s" + (" and more" if len(ours) == MOST_RUNS else "") + ours[0].get(
        "note", ""
    )


def compare(script: Path, work: Path, budget: float, limit: float) -> tuple[str, str]:
    """One of exactly, statistically, differs, refused, failed and slow; and what there is to say."""
    results = []
    for device in ("spikefix", "runtime"):
        out = work / f"{script.stem}.{device}.{budget:g}.pickle"
        if device == "spikefix" or not out.exists():
            words = [
                sys.executable,
                __file__,
                "--play",
                device,
                "--budget",
                str(budget),
                "--work",
                str(out),
                str(script),
            ]
            # timeout ends the whole group of processes, the tool among them.
            done = subprocess.run(
                ["timeout", str(limit), *words], capture_output=True, text=True, env=os.environ | {"MPLBACKEND": "Agg"}
            )
            if done.returncode == 124:
                return "slow", f"over {limit:g} s on the {device} device"
            if done.returncode:
                last = [line for line in done.stderr.splitlines() if "Error" in line or "Exception" in line][-1:]
                why = "".join(last).replace(" [brian2]", "")
                return (
                    "refused" if "UnsupportedError" in why else "failed",
                    f"{device}: {why.partition(': ')[2] or why}",
                )
        results.append(pickle.loads(out.read_bytes()))
    return judge(results[1], results[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--budget", type=float, default=60, help="seconds that Brian2 may simulate each script")
    parser.add_argument("--limit", type=float, default=900, help="seconds after which a script is given up")
    parser.add_argument("--work", type=Path, default=Path(__file__).resolve().parent / "target" / "brian2")
    parser.add_argument("--play", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.play:
        return play(Path(options.names[0]), options.play, options.budget, options.work)
    work = options.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    examples, kinds = fetch(work), []
    for name in [one for one in scripts(examples) if not options.names or Path(one).stem in options.names]:
        began = time.monotonic()
        kind, note = compare(examples / name, work, options.budget, options.limit)
        kinds.append(kind)
        print(f"{kind:14}{name:64}{note} ({time.monotonic() - began:.0f} s)", flush=True)
    print(", ".join(f"{kinds.count(kind)} {kind}" for kind in sorted(set(kinds))))


if __name__ == "__main__":
    main()
