"""Read spikefix images and spike files. The modules `lava`, `xylo` and `pynn` build networks from an image."""

from ._errors import ImageError, UnsupportedError
from ._image import Constant, Format, Image, Population, Projection, Synapses
from ._reader import load
from ._spikes import Spikes, read_spikes

__all__ = [
    "Constant",
    "Format",
    "Image",
    "ImageError",
    "Population",
    "Projection",
    "Spikes",
    "Synapses",
    "UnsupportedError",
    "load",
    "read_spikes",
]
