"""From a file to an Image. Field numbers are those of spikefix.proto."""

import math
import os
import zlib
from pathlib import Path

from ._errors import ImageError
from ._image import Constant, Format, Image, Population, Projection
from ._wire import Message
from ._wiring import convolution, integers, listed, require, stencil

MAGIC = b"\x0a\x08spikefix\x10"
FORMAT = 2
ROUNDINGS = ("floor", "toward-zero", "nearest", "nearest-even", "stochastic")


def load(path: str | os.PathLike[str]) -> Image:
    """Read an image. Raises ImageError for a file that is not a sound one, and OSError if it cannot be read."""
    data = Path(path).read_bytes()
    try:
        _check(data)
        return _image(Message(data).message(3))
    except ImageError as error:
        raise ImageError(f"{path}: {error}") from None


def _check(data: bytes) -> None:
    require(data and MAGIC.startswith(data[: len(MAGIC)]), "not a spikefix image")
    require(len(data) > len(MAGIC), "the file is cut off")
    version = data[len(MAGIC)]
    require(version <= FORMAT, f"the image's format is newer than {FORMAT}; upgrade the package spikefix")
    sound = version >= 1 and zlib.crc32(data[:-4]) == int.from_bytes(data[-4:], "little")
    require(sound, "the file is cut off or damaged")


def _image(message: Message) -> Image:
    populations = [_population(each) for each in message.messages(6)]
    projections = [_projection(each, populations) for each in message.messages(7)]
    require(populations, "the image has no population")
    require(0 < message.double(5) < math.inf, "the step is not a positive time")
    image = Image(
        target=message.text(1),
        profile=message.text(2),
        adaptations=tuple(message.texts(4)),
        dt_ms=message.double(5),
        populations={each.name: each for each in populations},
        projections={each.name: each for each in projections},
    )
    require(len(image.populations) + len(image.projections) == len(populations) + len(projections), "a name repeats")
    return image


def _population(message: Message) -> Population:
    block, dynamics, shape = message.message(1), message.message(3), tuple(message.uints(2))
    require(shape and 0 < math.prod(shape) < 2**31, "a population's size is out of range")
    return Population(
        name=block.text(1),
        shape=shape,
        dynamics=dynamics.text(1),
        options=_options(dynamics),
        receptors=tuple(each.text(1) for each in message.messages(4)),
        variables=_variables(block),
        constants=_constants(block),
    )


def _projection(message: Message, populations: list[Population]) -> Projection:
    block, learning, receptor = message.message(1), message.message(9), message.sint(4)
    require(max(message.uint(2), message.uint(3)) < len(populations), "a projection names no population")
    source, target = populations[message.uint(2)], populations[message.uint(3)]
    require(-1 <= receptor < len(target.receptors), "a projection names no receptor")
    constants = _constants(block)
    forms = [form for field, form in ((5, stencil), (6, listed), (12, convolution)) if message.has(field)]
    require("weight" in constants and len(forms) == 1, "a projection lacks weights or wiring")
    return Projection(
        name=block.text(1),
        source=source,
        target=target,
        receptor=target.receptors[receptor] if receptor >= 0 else None,
        learning=learning.text(1),
        options=_options(learning),
        variables=_variables(block),
        constants=constants,
        _expand=forms[0](message, source, target, constants["weight"].codes),
    )


def _options(kind: Message) -> dict[str, str]:
    return {each.text(1): each.text(2) for each in kind.messages(2)}


def _variables(block: Message) -> dict[str, Format]:
    return {each.text(1): _format(each.message(3)) for each in block.messages(2)}


def _constants(block: Message) -> dict[str, Constant]:
    return {each.text(1): Constant(_format(each.message(2)), integers(each.message(3))) for each in block.messages(3)}


def _format(message: Message) -> Format:
    require(message.uint(3) < len(ROUNDINGS), "a rounding mode is unknown")
    require(abs(message.sint(2)) < 2**31, "a fraction is out of range")
    return Format(
        bits=message.uint(1),
        fraction=message.sint(2),
        rounding=ROUNDINGS[message.uint(3)],
        wraps=bool(message.uint(4)),
        scale=message.double(5),
        offset=message.double(6),
    )
