"""Packed integers, and the forms of wiring. Each form is checked at once and expanded on demand."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ._errors import ImageError
from ._image import Ints, Population, Synapses
from ._wire import Message


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise ImageError(complaint)


def integers(message: Message) -> Ints:
    count, width, base, packed = message.uint(1), message.uint(2), message.sint(3), message.blob(4)
    require(count < 2**31 and width <= 56 and count * width <= 8 * len(packed), "an array does not fit its bytes")
    if width == 0:
        return np.broadcast_to(np.int64(base), count)
    # Overlapping words, one at each byte: a value of up to 56 bits lies within one of them.
    words: Ints = np.ndarray(len(packed) + 1, "<i8", packed + bytes(8), strides=(1,))
    bit = np.arange(count, dtype=np.int64) * width
    values: Ints = (words[bit >> 3] >> (bit & 7)) & ((1 << width) - 1)
    return values + base


def _within(values: Ints, end: int) -> bool:
    return values.size == 0 or bool(values.min() >= 0 and values.max() < end)


def listed(projection: Message, source: Population, target: Population, weight: Ints) -> Callable[[], Synapses]:
    wiring = projection.message(6)
    steps, delays, lengths, skips = (integers(wiring.message(field)) for field in (1, 2, 3, 4))
    require(steps.size == delays.size == lengths.size, "the arrays of a list differ in length")
    require(_within(lengths, 2**31) and lengths.sum() == skips.size, "axons and synapses do not add up")
    require(weight.size in (1, skips.size), "weights and synapses differ in number")
    require(_within(delays, 2**31), "a delay is out of range")
    senders = np.cumsum(steps)
    passed = np.concatenate(([0], np.cumsum(skips + 1)))
    targets = passed[1:] - 1 - np.repeat(passed[np.cumsum(lengths) - lengths], lengths)
    require(_within(senders, source.size) and _within(targets, target.size), "a synapse leaves its populations")
    return partial(_expand_list, senders, targets, delays, lengths, weight)


def _expand_list(senders: Ints, targets: Ints, delays: Ints, lengths: Ints, weight: Ints) -> Synapses:
    weights = np.broadcast_to(weight, targets.size).copy()
    return Synapses(np.repeat(senders, lengths), targets, np.repeat(delays, lengths), weights)


def stencil(projection: Message, source: Population, target: Population, weight: Ints) -> Callable[[], Synapses]:
    wiring = projection.message(5)
    dy, dx, delay = integers(wiring.message(1)), integers(wiring.message(2)), wiring.uint(3)
    require(source.size == target.size and len(source.shape) <= 2, "a stencil needs two equal sheets")
    require(dy.size == dx.size and weight.size in (1, dx.size), "the arrays of a stencil differ in length")
    require(delay < 2**31, "a delay is out of range")
    entries, bits = projection.uints(10), projection.uint(11)
    require(bits < 64, "the learned changes are too wide")
    gaps = [(entry >> bits) + 1 for entry in entries]
    require(sum(gaps) <= source.size * dx.size, "a learned change lies beyond the last synapse")
    zigzag = np.array([entry & ((1 << bits) - 1) for entry in entries], dtype=np.int64)
    changed, change = np.cumsum(gaps, dtype=np.int64) - 1, (zigzag >> 1) ^ -(zigzag & 1)
    return partial(_expand_stencil, source, dy, dx, delay, weight, changed, change)


def _expand_stencil(
    sheet: Population, dy: Ints, dx: Ints, delay: int, weight: Ints, changed: Ints, change: Ints
) -> Synapses:
    height, width = (1, *sheet.shape)[-2:]
    cells = np.arange(sheet.size, dtype=np.int64)
    y, x = np.divmod(cells[:, None], width)
    targets = ((y + dy) % height * width + (x + dx) % width).ravel()
    weights = np.tile(np.broadcast_to(weight, dx.size), sheet.size).copy()
    weights[changed] += change
    return Synapses(np.repeat(cells, dx.size), targets, np.full(targets.size, delay, dtype=np.int64), weights)


def convolution(projection: Message, source: Population, target: Population, weight: Ints) -> Callable[[], Synapses]:
    wiring = projection.message(12)
    channels, maps, groups, delay = (wiring.uint(field) for field in (1, 2, 3, 6))
    y, x = (_Axis(*(wiring.message(field).uint(key) for key in range(1, 8))) for field in (4, 5))
    require(groups and not channels % groups and not maps % groups, "a convolution's groups do not divide it")
    require(all(a.pool and a.kernel and a.stride and a.dilation for a in (y, x)), "a convolution's axis is empty")
    fits = channels * y.inputs * x.inputs == source.size and maps * y.outputs * x.outputs == target.size
    require(fits and delay < 2**31, "a convolution does not fit its populations")
    shape = (maps, channels // groups, y.kernel, x.kernel)
    require(weight.size in (1, math.prod(shape)), "a kernel has the wrong number of weights")
    return partial(_expand_convolution, shape, groups, y, x, delay, weight)


class _Axis(NamedTuple):
    inputs: int
    pool: int
    kernel: int
    stride: int
    dilation: int
    padding: int
    outputs: int

    def pairs(self) -> tuple[Ints, Ints, Ints]:
        """Each input with an output that it reaches, and the tap between them."""
        inputs, taps = np.indices((self.inputs // self.pool * self.pool, self.kernel), dtype=np.int64)
        outputs, rest = np.divmod(inputs // self.pool + self.padding - taps * self.dilation, self.stride)
        reached = (rest == 0) & (outputs >= 0) & (outputs < self.outputs)
        return inputs[reached], outputs[reached], taps[reached]


def _expand_convolution(shape: tuple[int, ...], groups: int, y: _Axis, x: _Axis, delay: int, weight: Ints) -> Synapses:
    (rows, to_rows, ky), (columns, to_columns, kx) = y.pairs(), x.pairs()
    maps, depth, j, i = np.indices((*shape[:2], rows.size, columns.size), dtype=np.int64).reshape(4, -1)
    channels = maps // (shape[0] // groups) * shape[1] + depth
    senders = (channels * y.inputs + rows[j]) * x.inputs + columns[i]
    targets = (maps * y.outputs + to_rows[j]) * x.outputs + to_columns[i]
    weights = np.broadcast_to(weight, math.prod(shape)).reshape(shape)[maps, depth, ky[j], kx[i]]
    order = np.lexsort((targets, senders))
    return Synapses(senders[order], targets[order], np.full(order.size, delay, dtype=np.int64), weights[order])
