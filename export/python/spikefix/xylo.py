"""A Xylo image as a layer of xylosim, or as the specification that Rockpool puts on a board."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._building import require_target, single
from ._errors import UnsupportedError
from ._image import Image, Ints, Population

__all__ = ["Network", "build", "specification"]

TARGETS = "xylo-audio2", "xylo-audio3", "xylo-imu"
WINDOW = 128


@dataclass(frozen=True)
class Network:
    """An `xylosim.v2.XyloLayer`, and where each population lies among its channels and neurons.

    A hidden population has an array of numbers in place of a slice if its neurons were reordered for the chip.
    """

    layer: Any
    inputs: dict[str, slice | Ints]
    hidden: dict[str, slice | Ints]
    readout: dict[str, slice | Ints]


class _Layer:
    """Some populations, numbered as on the chip."""

    def __init__(self, populations: list[Population]) -> None:
        self.populations = populations
        self.places: dict[str, Ints] = {}
        self.size = 0
        for each in populations:
            in_turn = np.arange(self.size, self.size + each.size)
            self.places[each.name] = each.codes("place") if "place" in each.constants else in_turn
            self.size += each.size

    def codes(self, constant: str, absent: int = 0) -> Ints:
        codes = np.full(self.size, absent, dtype=np.int64)
        for each in self.populations:
            if constant in each.constants:
                codes[self.places[each.name]] = each.codes(constant)
        return codes

    def dashes(self) -> list[list[int]]:
        # A neuron of xylosim has at least one current.
        pairs = np.column_stack((self.codes("dash_syn0"), self.codes("dash_syn1", -1))).tolist()
        return [[dash for dash in pair if dash >= 0] for pair in pairs]

    def slices(self) -> dict[str, slice | Ints]:
        return {
            name: slice(int(places[0]), int(places[-1]) + 1) if np.all(np.diff(places) == 1) else places
            for name, places in self.places.items()
        }


class _Chip:
    """The three layers; and for "in", "rec" and "out" a shift, and rows of sender, target, current and weight."""

    def __init__(self, image: Image) -> None:
        require_target(image, *TARGETS)
        populations = list(image.populations.values())
        sources, last = [each for each in populations if each.dynamics == "source"], populations[-1]
        into = [p.source for p in image.projections.values() if p.target is last]
        sends = any(p.source is last for p in image.projections.values())
        readout = [last] if into and not sends and not any(each in sources for each in into) else []
        self.inputs, self.readout = _Layer(sources), _Layer(readout)
        self.hidden = _Layer([each for each in populations if each not in sources + readout])
        places = self.inputs.places | self.hidden.places | self.readout.places
        self.shifts: dict[str, int] = {}
        self.synapses = {kind: np.empty((0, 4), dtype=np.int64) for kind in ("in", "rec", "out")}
        for projection in image.projections.values():
            source, target = projection.source, projection.target
            kind = "in" if source in sources else "out" if target in readout else "rec"
            shift = single(projection, "weight_shift")
            if self.shifts.setdefault(kind, shift) != shift or projection.receptor is None:
                raise UnsupportedError(f"{projection.name}: Xylo needs a receptor, and one shift for each layer")
            sender, neuron, _, weight = projection.synapses
            current = np.full(weight.size, target.receptors.index(projection.receptor))
            rows = np.column_stack((places[source.name][sender], places[target.name][neuron], current, weight))
            self.synapses[kind] = np.vstack((self.synapses[kind], rows))

    def matrix(self, kind: str, *shape: int) -> Ints:
        rows = self.synapses[kind][self.synapses[kind][:, 3] != 0]
        if len(np.unique(rows[:, :3], axis=0)) < len(rows):
            raise UnsupportedError(
                "two synapses join the same neurons, and the chip has one weight for them; add them up"
            )
        matrix = np.zeros(shape, dtype=np.int64)
        matrix[rows[:, 0], rows[:, 1], rows[:, 2]] = rows[:, 3]
        return matrix


def build(image: Image) -> Network:
    chip = _Chip(image)
    from xylosim.v2 import XyloLayer, XyloSynapse

    class Layer(XyloLayer):  # type: ignore[misc]
        """XyloLayer only borrows its synapses, so this one keeps them alive."""

        def __init__(self, **arguments: Any) -> None:
            super().__init__(**arguments)
            self._arguments = arguments

    def rows(kind: str, senders: _Layer) -> list[list[Any]]:
        lists: list[list[Any]] = [[] for _ in range(senders.size)]
        for sender, *synapse in chip.synapses[kind].tolist():
            lists[sender].append(XyloSynapse(*synapse))
        return lists

    hidden, readout = chip.hidden, chip.readout
    layer = Layer(
        synapses_in=rows("in", chip.inputs),
        synapses_rec=rows("rec", hidden),
        synapses_out=rows("out", hidden),
        aliases=[[] for _ in range(hidden.size)],
        threshold=hidden.codes("threshold").tolist(),
        threshold_out=readout.codes("threshold").tolist(),
        has_bias=True,
        bias=hidden.codes("bias").tolist(),
        bias_out=readout.codes("bias").tolist(),
        weight_shift_inp=chip.shifts.get("in", 0),
        weight_shift_rec=chip.shifts.get("rec", 0),
        weight_shift_out=chip.shifts.get("out", 0),
        dash_mem=hidden.codes("dash_mem").tolist(),
        dash_mem_out=readout.codes("dash_mem").tolist(),
        dash_syns=hidden.dashes(),
        dash_syns_out=readout.dashes(),
        name=image.profile,
    )
    return Network(layer, chip.inputs.slices(), hidden.slices(), readout.slices())


def specification(image: Image) -> dict[str, Any]:
    """The keywords for `config_from_specification`, in Rockpool's package for the image's chip.

    The hidden bias stands under both of Rockpool's names. A network without a readout gets one silent neuron there.
    """
    chip = _Chip(image)
    hidden, readout, size = chip.hidden, chip.readout, chip.hidden.size
    two = image.target == "xylo-audio2"
    window, currents = (size, 2) if two else (min(size, WINDOW), 1)
    weights_in = chip.matrix("in", max(1, chip.inputs.size), size, currents)
    weights_out = chip.matrix("out", size, max(1, readout.size), 1)[:, :, 0]
    if weights_in[:, window:].any() or weights_out[: size - window].any():
        raise UnsupportedError(
            f"on {image.target} only the first {WINDOW} hidden neurons take input, and only the last {WINDOW} feed the"
            " readout; 'spikefix check' says by how much this network is beyond that"
        )

    def out(constant: str, silent: int) -> Ints:
        return readout.codes(constant) if readout.size else np.array([silent])

    return {
        "weights_in": weights_in[:, :window],
        "weights_rec": chip.matrix("rec", size, size, currents),
        "weights_out": weights_out[size - window :],
        "dash_mem": hidden.codes("dash_mem"),
        "dash_syn": hidden.codes("dash_syn0"),
        **({"dash_syn_2": hidden.codes("dash_syn1")} if two else {}),
        "threshold": hidden.codes("threshold"),
        "bias": hidden.codes("bias"),
        "bias_hidden": hidden.codes("bias"),
        "dash_mem_out": out("dash_mem", 1),
        "dash_syn_out": out("dash_syn0", 1),
        "threshold_out": out("threshold", 2**15 - 1),
        "bias_out": out("bias", 0),
        **{f"weight_shift_{kind}": chip.shifts.get(kind, 0) for kind in chip.synapses},
        "aliases": None,
        "dt": image.dt_ms / 1000,
    }
