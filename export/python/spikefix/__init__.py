"""Run a spiking network in float and in chip arithmetic, and learn why they differ. Start at `Experiment`.

`load` reads an exported image, and the modules `lava`, `xylo` and `pynn` build networks from one.
"""

from ._errors import ImageError, SpikefixError, UnsupportedError
from ._experiment import Experiment, from_brian2
from ._image import Constant, Format, Image, Population, Projection, Synapses
from ._reader import load
from ._results import Comparison, Fit, Run, Search, Sweep, Tuning
from ._spikes import Spikes, read_spikes

__all__ = [
    "Comparison",
    "Constant",
    "Experiment",
    "Fit",
    "Format",
    "Image",
    "ImageError",
    "Population",
    "Projection",
    "Run",
    "Search",
    "SpikefixError",
    "Spikes",
    "Sweep",
    "Synapses",
    "Tuning",
    "UnsupportedError",
    "from_brian2",
    "load",
    "read_spikes",
]
