"""What an image holds. The names are those of spikefix.proto."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Format:
    """How codes stand for real values."""

    bits: int
    fraction: int
    rounding: str
    wraps: bool
    scale: float
    offset: float

    def real(self, codes: ArrayLike) -> Floats:
        values: Floats = np.ldexp(np.asarray(codes, dtype=np.float64), -self.fraction)
        return self.offset + self.scale * values


@dataclass(frozen=True, eq=False)
class Constant:
    """One code for all neurons or synapses, one for each, or a table."""

    format: Format
    codes: Ints

    def real(self) -> Floats:
        return self.format.real(self.codes)


class Synapses(NamedTuple):
    """One entry for each synapse, in the image's order. Delays are in steps, and weights are codes."""

    sender: Ints
    target: Ints
    delay: Ints
    weight: Ints


@dataclass(frozen=True, eq=False)
class Population:
    name: str
    shape: tuple[int, ...]
    dynamics: str
    options: dict[str, str]
    receptors: tuple[str, ...]
    variables: dict[str, Format] = field(repr=False)
    constants: dict[str, Constant] = field(repr=False)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def codes(self, constant: str) -> Ints:
        """A constant's code for each neuron."""
        return np.broadcast_to(self.constants[constant].codes, self.size).copy()


@dataclass(frozen=True, eq=False)
class Projection:
    name: str
    source: Population
    target: Population
    receptor: str | None
    learning: str
    options: dict[str, str]
    variables: dict[str, Format] = field(repr=False)
    constants: dict[str, Constant] = field(repr=False)
    _expand: Callable[[], Synapses] = field(repr=False)

    @cached_property
    def synapses(self) -> Synapses:
        """Expanded at first use, with what was learned."""
        return self._expand()

    def real_weights(self) -> Floats:
        return self.constants["weight"].format.real(self.synapses.weight)


@dataclass(frozen=True, eq=False)
class Image:
    target: str
    profile: str
    adaptations: tuple[str, ...]
    dt_ms: float
    populations: dict[str, Population]
    projections: dict[str, Projection]
