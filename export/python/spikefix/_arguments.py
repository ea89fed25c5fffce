"""From Python values to the words and files that the tool takes."""

import inspect
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import SpikefixError
from ._process import Scratch

FILE_KEYS = ("file", "samples", "labels")
# The config takes only a list under these keys, never a file.
LIST_KEYS = ("shape", "taps", "times_ms", "points", "bounds", "weights", "neurons", "uniform", "normal", "kernel")
MOST_INLINE = 16


class Arguments:
    """Keeps the files that stand for arrays and graphs, for as long as it lives."""

    def __init__(self) -> None:
        self._scratch: Scratch | None = None
        self._files = 0

    def new_file(self, name: str) -> Path:
        self._scratch = self._scratch or Scratch()
        self._files += 1
        folder = self._scratch.path / str(self._files)
        folder.mkdir()
        return folder / name

    def source(self, source: object) -> str:
        if isinstance(source, str | os.PathLike):
            # A bare word that is no file is the name of a shipped config.
            return os.path.abspath(source) if os.path.exists(source) else os.fspath(source)
        if isinstance(source, Mapping):
            file = self.new_file("network.yaml")
            file.write_text(self.yaml("", source, indent=1), encoding="utf-8")
            return str(file)
        if hasattr(source, "nodes") and hasattr(source, "edges"):
            import nir

            file = self.new_file("graph.nir")
            # Compression, in the versions that have it, fails on the single numbers that Norse and Sinabs export.
            plain = {"compression": None} if "compression" in inspect.signature(nir.write).parameters else {}
            try:
                nir.write(file, source, **plain)
            except (TypeError, ValueError) as error:
                raise SpikefixError(f"nir cannot save this graph ({error}); give each node its shapes") from None
            return str(file)
        raise SpikefixError(
            f"a source is a path, a shipped name, a dict or a nir.NIRGraph, not {type(source).__name__}"
        )

    def data(self, name: str, value: object) -> str:
        """A file's path, or that of a new file which holds an array. Spikes to play are a table of counts."""
        if isinstance(value, str | os.PathLike):
            return os.path.abspath(value)
        array = _array(name, value)
        if name == "input":
            file = self.new_file("input.csv")
            np.savetxt(file, array, fmt="%.1f" if (array % 1 == 0).all() else "%s", delimiter=",")
        else:
            file = self.new_file(f"{name}.npy")
            np.save(file, array)
        return str(file)

    def yaml(self, key: str, value: object, indent: int | None = None) -> str:
        """JSON is YAML too."""
        return json.dumps(self._plain(key.rpartition(".")[2], value), ensure_ascii=False, indent=indent)

    def _plain(self, key: str, value: Any) -> object:
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, Mapping):
            return {str(name): self._plain(str(name), inner) for name, inner in value.items()}
        if key in FILE_KEYS:
            return self.data(key, value)
        if isinstance(value, str | int | float):
            return value
        if isinstance(value, list | tuple | range):
            return [self._plain(key if key in LIST_KEYS else "", item) for item in value]
        array = _array(key, value)
        inline = key in LIST_KEYS or (array.ndim <= 1 and array.size <= MOST_INLINE)
        return array.tolist() if inline else {"file": self.data("array", array)}


def _array(name: str, value: Any) -> NDArray[Any]:
    try:
        if hasattr(value, "detach"):
            value = value.detach().cpu()
            # NumPy has no bfloat16.
            value = value.float() if "bfloat" in str(value.dtype) else value
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise SpikefixError(f"{name}: is no array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise SpikefixError(f"{name}: must hold real numbers, not {array.dtype}")
    return array
