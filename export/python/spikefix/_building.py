"""Checks that the builders share."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ._errors import UnsupportedError
from ._image import Image, Ints, Population, Projection


def require_target(image: Image, *targets: str) -> None:
    if image.target not in targets:
        raise UnsupportedError(f"the image is for {image.target}; export it with --profile {' or '.join(targets)}")


def single(block: Population | Projection, constant: str) -> int:
    """The code of a constant that the other simulator keeps only once."""
    values = np.unique(block.constants[constant].codes)
    if values.size != 1:
        raise UnsupportedError(f"{block.name}: {constant} must have one value")
    return int(values[0])


def source_counts(image: Image, inputs: Mapping[str, ArrayLike]) -> dict[str, Ints]:
    """The spike counts of each source, in the image's order."""
    sources = {name: each for name, each in image.populations.items() if each.dynamics == "source"}
    if set(inputs) != set(sources):
        raise ValueError(f"inputs are needed for the sources {sorted(sources)}, not for {sorted(inputs)}")
    counts = {}
    for name, source in sources.items():
        given = np.asarray(inputs[name])
        if given.shape[1:] != (source.size,) or not len(given):
            raise ValueError(f"{name}: expected steps × {source.size} spike counts, not the shape {given.shape}")
        counts[name] = given.astype(np.int64)
        if np.any(counts[name] != given) or np.any(given < 0):
            raise ValueError(f"{name}: spike counts must be whole numbers from 0")
    if len({len(each) for each in counts.values()}) > 1:
        raise ValueError("the inputs differ in their number of steps")
    return counts
