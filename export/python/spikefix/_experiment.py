"""A network with its inputs and protocol, and all that can be asked about it."""

import copy
import difflib
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from ._arguments import Arguments
from ._errors import SpikefixError
from ._process import Answer, call
from ._results import Comparison, Fit, Run, Search, Sweep, Tuning

Profile = str | os.PathLike[str]
A = TypeVar("A", bound=Answer)
DATA = ("samples", "labels", "input")
# Tuning and export write these into the network.
READING = ("framework", "dt", "reset", "encoding", "readout", "steps", *DATA)
OF_SOURCE = (*READING, "set", "adapt")
OF_COMMAND = {
    "run": ("threads", "device", "device_timeout", "wiring", "image"),
    "compare": ("threads", "seeds", "blame", "tolerance_ms", "van_rossum_ms"),
    "tune": ("threads", "seeds"),
    "check": (),
    "search": ("threads", "seeds"),
    "sweep": ("threads", "seeds", "slurm"),
    "export": ("trained", "train_in", "seed"),
}
KNOWN = {"quiet", *OF_SOURCE, *(name for names in OF_COMMAND.values() for name in names)}


class Experiment:
    """A network with its inputs and protocol. It never changes; each method starts the tool once.

    `source` is the path of a config, graph or image, the name of a shipped config, a dict with the keys of a config,
    or a `nir.NIRGraph`. The options are the command's flags, with `_` for `-`, and may be given here or to any method:

    - `framework` (the flag `--from`), `dt`, `reset`: how a graph steps.
    - `samples`, `labels`, `encoding`, `readout`, `steps`: a classifier's data.
    - `input`: spikes to play, as a file or as counts by step and neuron.
    - `set`: a dict such as `{"protocol.trials": 10}`, or a list of "KEY=VALUE".
    - `adapt`, `seeds`, `threads`, `blame`, `device` and so on; `quiet=True` hides progress and warnings.

    NumPy arrays and tensors may stand for samples, labels, weights and parameters. They are copied at once. A profile
    is a path or a shipped name. Bad input raises SpikefixError, from the first method that meets it.
    """

    tuning: Tuning | None = None
    """What tuning did, if this experiment came from `tune`."""

    def __init__(self, source: object, **options: Any) -> None:
        self._owners: tuple[object, ...] = (files := Arguments(),)
        self._source = files.source(source)
        self._options: dict[str, Any] = {"set": []}
        self._take(options, files)

    def _take(self, options: Mapping[str, Any], files: Arguments) -> None:
        for name, value in options.items():
            if name not in KNOWN:
                near = difflib.get_close_matches("framework" if "from" in name else name, KNOWN, 1)
                hint = f"did you mean {near[0]!r}?" if near else "use one of: " + ", ".join(sorted(KNOWN))
                raise SpikefixError(f"{name!r} is no option; {hint}")
            if name == "set" and isinstance(value, Mapping):
                self._options[name] = [*self._options[name], *(f"{k}={files.yaml(k, v)}" for k, v in value.items())]
            elif name == "set":
                self._options[name] = [*self._options[name], *([value] if isinstance(value, str) else value or [])]
            else:
                self._options[name] = files.data(name, value) if name in DATA and value is not None else value

    def with_options(self, **options: Any) -> "Experiment":
        """A copy with more options. `set` adds to the earlier changes."""
        changed = copy.copy(self)
        changed._owners = (*self._owners, files := Arguments())
        changed._options = dict(self._options)
        changed._take(options, files)
        return changed

    def __repr__(self) -> str:
        return self.tuning.text if self.tuning else f"Experiment({self._source!r})"

    def _ask(self, kind: type[A], command: str, words: list[str], options: Any, out: Path | None = None) -> A:
        allowed = (*OF_SOURCE, *OF_COMMAND[command])
        for name in sorted((KNOWN & set(options)) - {"quiet", *allowed}):
            raise SpikefixError(f"{command} has no option {name!r}")
        whole = self.with_options(**options)
        for name, value in whole._options.items():
            flag = "--from" if name == "framework" else "--" + name.replace("_", "-")
            if name in allowed and value is not None and value is not False:
                words += [flag] if value is True else [f"{flag}={one}" for one in (value if name == "set" else [value])]
        if not any(word.startswith(("--profile=", "--vary=")) for word in words) and command in ("run", "export"):
            # Changes to a profile mean nothing in float.
            words = [word for word in words if not word.startswith("--set=profile.")]
        return kind(*call(command, [*words, "--", self._source], bool(whole._options.get("quiet")), out))

    def run(self, profile: Profile | None = None, seed: int = 1, **options: Any) -> Run:
        """Run once: in float, or in a profile's arithmetic. The seed keys noise, inputs and stochastic rounding."""
        return self._ask(Run, "run", [*_profiles(profile), f"--seed={seed}"], options)

    def compare(self, profile: Profile | Iterable[Profile], **options: Any) -> Comparison:
        """Hold one profile, or a list of them, against float; where the outcome is lost, find the cause."""
        if self._options.get("device"):
            raise SpikefixError("compare would not use the device; use `spikefix compare --device`, or leave it out")
        several = [profile] if isinstance(profile, str | os.PathLike) else profile
        return self._ask(Comparison, "compare", _profiles(*several), options)

    def check(self, profile: Profile | None = None, **options: Any) -> Fit:
        """Say whether the network fits a chip, and what becomes of its numbers. Without one, ask of all real chips."""
        return self._ask(Fit, "check", _profiles(profile), options)

    def tune(self, profile: Profile, **options: Any) -> "Experiment":
        """Change the network so that it keeps its outcome in a profile. The result's `tuning` says how.

        A tuned classifier keeps the samples that it was tuned on; give others as options to judge it afresh.
        """
        file = (files := Arguments()).new_file(Path(self._source).stem + ".yaml")
        tuning = self._ask(Tuning, "tune", [*_profiles(profile), f"-o={file}"], options)
        tuning.text = "\n".join(line for line in tuning.text.splitlines() if str(file) not in line).rstrip()
        kept = {name: value for name, value in self.with_options(**options)._options.items() if name not in READING}
        tuned = Experiment(file, **kept | {"set": [one for one in kept["set"] if one.startswith("profile.")]})
        tuned._owners += (files,)
        tuned.tuning = tuning
        return tuned

    def search(self, profile: Profile | None = None, keep: str = "outcome", **options: Any) -> Search:
        """Find the fewest bits for each quantity that keep the "outcome", or all "spikes"."""
        return self._ask(Search, "search", [*_profiles(profile), f"--keep={keep}"], options)

    def sweep(
        self,
        vary: Mapping[str, Iterable[object]],
        profile: Profile | None = None,
        out: str | os.PathLike[str] | None = None,
        **options: Any,
    ) -> Sweep:
        """Run every combination of some values, such as `{"profile.weight.bits": [4, 8]}`. With `out`, it resumes."""
        files = Arguments()
        axes = [f"--vary={key}={', '.join(files.yaml(key, one) for one in values)}" for key, values in vary.items()]
        return self._ask(Sweep, "sweep", [*_profiles(profile), *axes], options, None if out is None else Path(out))

    def export(self, path: str | os.PathLike[str], profile: Profile | None = None, **options: Any) -> Path:
        """Write an image (.pb, which needs a profile), a NIR graph (.nir) or a config (.yaml)."""
        answer = self._ask(Answer, "export", [*_profiles(profile), f"-o={os.fspath(path)}"], options)
        if answer.json["dropped"] and not options.get("quiet", self._options.get("quiet")):
            warnings.warn(f"{path} does not hold: " + "; ".join(answer.json["dropped"]), stacklevel=2)
        return Path(path)


def from_brian2(network: Any, duration: Any, namespace: dict[str, Any] | None = None) -> Experiment:
    """A `brian2.Network` as it stands, to be run for a time such as `500*ms`. Steps count from the start of that run.

    Names that no group defines are looked up as `run` does: in `namespace`, or else where this is called. What spikefix
    cannot run raises UnsupportedError.
    """
    from .brian2._translation import Translation

    if not hasattr(network, "sorted_objects"):
        raise SpikefixError(f"give a brian2.Network, such as Network(collect()), not {type(network).__name__}")
    caller = sys._getframe(1)
    names = {**caller.f_globals, **caller.f_locals} if namespace is None else namespace
    translation = Translation(network, duration, names)
    if not translation.steps:
        raise SpikefixError("the duration must be at least one step")
    return translation.experiment()


def _profiles(*profiles: Profile | None) -> list[str]:
    return [f"--profile={os.fspath(profile)}" for profile in profiles if profile is not None and profile != "float"]
